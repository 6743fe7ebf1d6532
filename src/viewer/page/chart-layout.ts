import { Graph, layout } from '@dagrejs/dagre';
import type { ChartTransition, Statechart } from '../../stepper/statechart.ts';
import { borderTowards, type Box, fit, type Point, type Size, textWidth } from './geometry.ts';

export const LINE_HEIGHT = 14;
export const TITLE_HEIGHT = 26;
const PAD = 10;
const WIDEST_LABEL = 210;

/** One line of text, which stands for one or more transitions. */
export interface Line {
  readonly text: string;
  readonly transitions: readonly ChartTransition[];
}

export interface PlacedState extends Box {
  readonly state: Statechart;
  readonly isRegion: boolean;
  /** The events that it handles without leaving. */
  readonly lines: readonly (Line & Point)[];
}

export interface PlacedArrow {
  readonly points: readonly Point[];
  /** Each at its centre. */
  readonly lines: readonly (Line & Point)[];
}

/** Outer states come before those inside them. An arrow without lines marks an initial state. */
export interface ChartLayout extends Size {
  readonly states: readonly PlacedState[];
  readonly arrows: readonly PlacedArrow[];
}

type Direction = 'TB' | 'LR';

const flatten = (state: Statechart): Statechart[] => [state, ...state.states.flatMap(flatten)];

function moved(
  { states, arrows }: Omit<ChartLayout, keyof Size>,
  dx: number,
  dy: number,
): Omit<ChartLayout, keyof Size> {
  const move = <T extends Point>(point: T): T => ({ ...point, x: point.x + dx, y: point.y + dy });
  return {
    states: states.map((state) => ({ ...move(state), lines: state.lines.map(move) })),
    arrows: arrows.map(({ points, lines }) => ({ points: points.map(move), lines: lines.map(move) })),
  };
}

function linesOf(transitions: readonly ChartTransition[]): Line[] {
  return [...new Set(transitions.map(({ label }) => label))].map((label) => ({
    text: fit(label, WIDEST_LABEL, 11),
    transitions: transitions.filter((transition) => transition.label === label),
  }));
}

/** Lays out the children of a state, with the arrows that run between any two of them or their insides. */
function layOutChildren(parent: Statechart, direction: Direction): ChartLayout {
  const graph = new Graph({ multigraph: true }).setGraph({
    rankdir: direction,
    nodesep: 20,
    ranksep: 26,
    edgesep: 12,
  });
  const children = parent.states.map((child) => layOutState(child, direction, parent.type === 'parallel'));
  children.forEach(({ width, height }, index) => graph.setNode(String(index), { width, height }));
  const owners = new Map(
    parent.states.flatMap((child, index) => flatten(child).map(({ id }) => [id, String(index)] as const)),
  );
  const edges: { v: string; w: string; name: string; from?: string; to: string; lines: Line[] }[] = [];
  const join = (v: string, to: string, from?: string, lines: Line[] = []): void => {
    const edge = { v, w: owners.get(to) ?? v, name: String(edges.length), to, lines, ...(from && { from }) };
    const width = Math.max(0, ...lines.map(({ text }) => textWidth(text, 11)));
    graph.setEdge(v, edge.w, { width, height: lines.length * LINE_HEIGHT, labelpos: 'c' }, edge.name);
    edges.push(edge);
  };
  if (parent.initial !== undefined) {
    graph.setNode('initial', { width: 6, height: 6 });
    join('initial', parent.initial);
  }
  for (const { id, transitions } of parent.states.flatMap(flatten)) {
    for (const target of new Set(transitions.flatMap(({ targets }) => targets))) {
      if (!owners.has(target) || owners.get(target) === owners.get(id)) continue;
      join(
        owners.get(id) ?? '',
        target,
        id,
        linesOf(transitions.filter(({ targets }) => targets.includes(target))),
      );
    }
  }
  layout(graph);

  const placed = children.map((child, index) => {
    const { x, y } = graph.node(String(index)) as Point;
    return moved(child, x - child.width / 2, y - child.height / 2);
  });
  const states = placed.flatMap((child) => child.states);
  const arrows = edges.map(({ v, w, name, from, to, lines }) => {
    const { points, x = 0, y = 0 } = graph.edge(v, w, name) as { points: Point[] } & Partial<Point>;
    // The layout knows only the children, so an arrow is carried on to the state inside one.
    const inward = (id: string | undefined, border: Point | undefined): Point[] => {
      const inner = parent.states.some((child) => child.id === id)
        ? undefined
        : states.find(({ state }) => state.id === id);
      return inner && border ? [borderTowards(inner, border)] : [];
    };
    return {
      points: [...inward(from, points[0]), ...points, ...inward(to, points.at(-1))],
      lines: lines.map((line, row) => ({ ...line, x, y: y + (row - (lines.length - 1) / 2) * LINE_HEIGHT })),
    };
  });
  const { width = 0, height = 0 } = graph.graph() as Partial<Size>;
  return { width, height, states, arrows: [...placed.flatMap((child) => child.arrows), ...arrows] };
}

function layOutState(state: Statechart, direction: Direction, isRegion: boolean): ChartLayout {
  const inside =
    state.states.length > 0
      ? layOutChildren(state, direction)
      : { width: 0, height: 0, states: [], arrows: [] };
  const within = new Map(flatten(state).map(({ id, key }) => [id, key]));
  // What leads from a state to itself or into itself, or from inside it back to it, is written and not drawn.
  const own = state.transitions.filter(({ targets }) => targets.every((target) => within.has(target)));
  const returning = state.states
    .flatMap(flatten)
    .flatMap(({ key, transitions }) =>
      transitions
        .filter(({ targets }) => targets.includes(state.id))
        .map((transition) => ({ ...transition, label: `${key}: ${transition.label}` })),
    );
  const written = linesOf(
    [...own, ...returning].map((transition) => {
      const targets = transition.targets.map((target) => within.get(target)).join(', ');
      return { ...transition, label: transition.label + (targets && ` → ${targets}`) };
    }),
  );
  const room = Math.max(inside.width, 130, ...written.map(({ text }) => textWidth(text, 11)));
  let [x, y, used] = [0, TITLE_HEIGHT + 6, 0];
  const lines = written.map((line) => {
    const width = textWidth(line.text, 11);
    if (x > 0 && x + width > room) [x, y] = [0, y + LINE_HEIGHT];
    const placed = { ...line, x: x + PAD, y };
    used = Math.max(used, x + width);
    x += width + 14;
    return placed;
  });
  const top = lines.length > 0 ? y + 8 : TITLE_HEIGHT;
  const width =
    Math.max(inside.width, used, textWidth(state.key, 13, true) + (state.type === 'history' ? 24 : 0)) +
    2 * PAD;
  const height = top + (inside.height > 0 ? inside.height + PAD + 4 : 0);
  const { states, arrows } = moved(inside, (width - inside.width) / 2, top + 4);
  return {
    width,
    height,
    states: [{ state, isRegion, lines, x: 0, y: 0, width, height }, ...states],
    arrows,
  };
}

export function layOutChart(chart: Statechart, direction: Direction): ChartLayout {
  return layOutState(chart, direction, false);
}
