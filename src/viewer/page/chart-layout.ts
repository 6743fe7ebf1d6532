import { Graph, layout } from '@dagrejs/dagre';
import { type ChartTransition, flatten, type Statechart } from '../../stepper/statechart.ts';
import { type Box, fit, largest, type Point, type Size, textWidth } from './geometry.ts';

const LINE_HEIGHT = 14;
const TITLE_HEIGHT = 26;
const PAD = 10;
const WIDEST_LABEL = 210;

/** One line of text, which stands for one or more transitions, or for an `invoke`. */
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

/** Lays out the children of a state. An arrow to or from a state deeper down ends at the child, and names it. */
function layOutChildren(parent: Statechart, direction: Direction, drawn: ReadonlySet<string>): ChartLayout {
  const graph = new Graph().setGraph({ rankdir: direction, nodesep: 12, ranksep: 20, edgesep: 8 });
  const children = parent.states.map((child) =>
    layOutState(child, direction, drawn, parent.type === 'parallel'),
  );
  children.forEach(({ width, height }, index) => graph.setNode(String(index), { width, height }));
  const edges: { v: string; w: string; lines: Line[] }[] = [];
  const join = (v: string, w: string, lines: Line[]): void => {
    const width = Math.max(0, ...lines.map(({ text }) => textWidth(text, 11)));
    graph.setEdge(v, w, { width, height: lines.length * LINE_HEIGHT, labelpos: 'c' });
    edges.push({ v, w, lines });
  };
  const families = parent.states.map(flatten);
  const initial = parent.states.findIndex(({ id }) => id === parent.initial);
  if (initial >= 0) {
    graph.setNode('initial', { width: 6, height: 6 });
    join('initial', String(initial), []);
  }
  families.forEach((sources, v) => {
    families.forEach((targets, w) => {
      const joining = sources.flatMap((source) =>
        source.transitions.flatMap((transition) => {
          const target = targets.find(({ id }) => transition.targets.includes(id));
          if (!target || v === w) return [];
          const from = source === sources[0] ? '' : `${source.key}: `;
          const to = target === targets[0] ? '' : ` → ${target.key}`;
          return [{ ...transition, label: from + transition.label + to }];
        }),
      );
      if (joining.length > 0) join(String(v), String(w), linesOf(joining));
    });
  });
  layout(graph);

  const placed = children.map((child, index) => {
    const { x, y } = graph.node(String(index)) as Point;
    return moved(child, x - child.width / 2, y - child.height / 2);
  });
  const arrows = edges.map(({ v, w, lines }) => {
    const { points, x = 0, y = 0 } = graph.edge(v, w) as { points: Point[] } & Partial<Point>;
    const top = y - ((lines.length - 1) / 2) * LINE_HEIGHT;
    return { points, lines: lines.map((line, row) => ({ ...line, x, y: top + row * LINE_HEIGHT })) };
  });
  const { width = 0, height = 0 } = graph.graph() as Partial<Size>;
  const states = placed.flatMap((child) => child.states);
  return { width, height, states, arrows: [...placed.flatMap((child) => child.arrows), ...arrows] };
}

/** What no arrow shows: transitions that stay within a state, or that leave the part being drawn. */
function writtenIn(state: Statechart, drawn: ReadonlySet<string>): Line[] {
  const family = flatten(state);
  const hasArrow = (target: string): boolean => drawn.has(target) && !family.some(({ id }) => id === target);
  const own = state.transitions.filter(({ targets }) => !targets.some(hasArrow));
  const returning = family
    .slice(1)
    .flatMap(({ key, transitions }) =>
      transitions
        .filter(({ targets }) => targets.includes(state.id))
        .map((transition) => ({ ...transition, label: `${key}: ${transition.label}` })),
    );
  return linesOf(
    [...own, ...returning].map((transition) => {
      const targets = transition.targets.map((target) => target.replace(/.*\./, '')).join(', ');
      return { ...transition, label: transition.label + (targets && ` → ${targets}`) };
    }),
  );
}

function layOutState(
  state: Statechart,
  direction: Direction,
  drawn: ReadonlySet<string>,
  isRegion: boolean,
): ChartLayout {
  const inside =
    state.states.length > 0
      ? layOutChildren(state, direction, drawn)
      : { width: 0, height: 0, states: [], arrows: [] };
  const invokes = (state.invokes ?? []).map((name) => ({
    text: fit(`invoke ${name}`, WIDEST_LABEL, 11),
    transitions: [],
  }));
  const written = [...invokes, ...writtenIn(state, drawn)];
  const room = Math.max(inside.width, 130, ...written.map(({ text }) => textWidth(text, 11, true)));
  let [x, y, used] = [0, TITLE_HEIGHT + 6, 0];
  const lines = written.map((line) => {
    const width = textWidth(line.text, 11, true);
    if (x > 0 && x + width > room) [x, y] = [0, y + LINE_HEIGHT];
    const placed = { ...line, x: x + PAD, y };
    used = Math.max(used, x + width);
    x += width + 8;
    return placed;
  });
  const top = lines.length > 0 ? y + 10 : TITLE_HEIGHT;
  const title = textWidth(state.key, 13, true) + (state.type === 'history' ? 26 : 0);
  const width = Math.max(inside.width, used, title) + 2 * PAD;
  const height = top + (inside.height > 0 ? inside.height + PAD + 4 : 0);
  const { states, arrows } = moved(inside, (width - inside.width) / 2, top + 4);
  return {
    width,
    height,
    states: [{ state, isRegion, lines, x: 0, y: 0, width, height }, ...states],
    arrows,
  };
}

const layouts = new Map<string, readonly ChartLayout[]>();

/** Downwards or across, whichever can be drawn larger. */
export function layOutChart(chart: Statechart, room: Size): ChartLayout {
  const key = JSON.stringify(chart);
  const drawn = new Set(flatten(chart).map(({ id }) => id));
  const both =
    layouts.get(key) ??
    (['TB', 'LR'] as const).map((direction) => layOutState(chart, direction, drawn, false));
  layouts.set(key, both);
  return largest(both, room);
}
