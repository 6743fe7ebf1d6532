import { Graph, layout } from '@dagrejs/dagre';
import type { Picture } from '../../kernel/picture.ts';
import { type Box, largest, overlap, type Point, scaleOf, type Size } from './geometry.ts';

/** The top left corner of each panel, and the size of the whole. */
interface Arrangement extends Size {
  readonly corners: readonly Point[];
}

const MARGIN = 10;
const MOST_IN_RING = 12;
const WIDEST_GAP = { width: 480, height: 110 };
export const LARGEST_SCALE = 1.5;

function around(corners: readonly Point[], panel: Size): Arrangement {
  const left = Math.min(...corners.map(({ x }) => x)) - MARGIN;
  const top = Math.min(...corners.map(({ y }) => y)) - MARGIN;
  const moved = corners.map(({ x, y }) => ({ x: x - left, y: y - top }));
  return {
    corners: moved,
    width: Math.max(0, ...moved.map(({ x }) => x)) + panel.width + MARGIN,
    height: Math.max(0, ...moved.map(({ y }) => y)) + panel.height + MARGIN,
  };
}

/** Every other row may run backwards, which keeps a ring's neighbours side by side. */
function grid(count: number, columns: number, panel: Size, gap: Size, snake: boolean): Arrangement {
  const corners = Array.from({ length: count }, (_, index) => {
    const row = Math.floor(index / columns);
    const inRow = count < 8 ? Math.min(columns, count - row * columns) : columns;
    const column = snake && row % 2 === 1 ? inRow - 1 - (index % columns) : index % columns;
    return {
      x: (column + (columns - inRow) / 2) * (panel.width + gap.width),
      y: row * (panel.height + gap.height),
    };
  });
  return around(corners, panel);
}

function ring(count: number, panel: Size): Arrangement {
  const spots = Array.from({ length: count }, (_, index) => {
    const angle = (2 * Math.PI * (index - 0.5)) / count;
    return { x: Math.sin(angle), y: -Math.cos(angle) };
  });
  const [a, b] = [spots, [...spots.slice(1), ...spots]];
  const closest = Math.min(
    ...a.map(({ x, y }, n) => Math.max(Math.abs(x - (b[n]?.x ?? 0)), Math.abs(y - (b[n]?.y ?? 0)))),
  );
  return around(
    spots.map(({ x, y }) => ({
      x: (x * (panel.width + 50)) / closest,
      y: (y * (panel.height + 24)) / closest,
    })),
    panel,
  );
}

function tree({ panels, edges = [] }: Picture, panel: Size, rankdir: 'TB' | 'LR'): Arrangement {
  const graph = new Graph().setGraph({ rankdir, nodesep: 12, ranksep: 56 });
  const indexes = new Map(panels.map(({ host }, index) => [host, index]));
  panels.forEach((_, index) => graph.setNode(String(index), { ...panel }));
  for (const { from, to } of edges) {
    const [parent, child] = [indexes.get(from) ?? 0, indexes.get(to) ?? 0].sort((a, b) => a - b);
    graph.setEdge(String(parent), String(child), {});
  }
  layout(graph);
  return around(
    panels.map((_, index) => graph.node(String(index)) as Point),
    panel,
  );
}

/** The middle one of a row of three steps outwards, so that a line between its neighbours misses it. */
function twoRows(count: number, panel: Size, gap: Size, lift: number): Arrangement {
  const { corners } = grid(count, count === 2 ? 2 : Math.ceil(count / 2), panel, gap, true);
  const shiftOf = (index: number): number =>
    count > 4 && index === 1 ? -lift : count > 5 && index === 4 ? lift : 0;
  return around(
    corners.map(({ x, y }, index) => ({ x, y: y + shiftOf(index) })),
    panel,
  );
}

/** Up to six panels in full. What room is left goes to the gaps, for labels. */
function few(count: number, panel: Size, room: Size): Arrangement {
  // A small pane cannot spare a label's width, so there the labels move out from between the panels.
  const gap = { width: count <= 4 && room.width >= 560 ? 190 : 70, height: 64 };
  const scaleWith = (lift: number): number =>
    Math.min(LARGEST_SCALE, scaleOf(twoRows(count, panel, gap, lift), room));
  const clearance = panel.height / 2 + 20;
  const lift = scaleWith(clearance) >= 0.8 * scaleWith(0) ? clearance : 0;
  const tight = twoRows(count, panel, gap, lift);
  const widened = (side: keyof Size, gaps: number): number =>
    Math.min(
      WIDEST_GAP[side],
      gap[side] + Math.max(0, room[side] / (scaleWith(lift) || 1) - tight[side]) / gaps,
    );
  return twoRows(
    count,
    panel,
    { width: widened('width', count > 4 ? 2 : 1), height: widened('height', 1) },
    lift,
  );
}

/** The nearest place above or below that covers nothing, if the room has one. `away` is tried first. */
export function clearOf(obstacles: readonly Box[], label: Box, room: Size, away: 1 | -1): Box | undefined {
  const stride = 2;
  for (let shift = 0; shift < room.height; shift += stride) {
    for (const y of [label.y + away * shift, label.y - away * shift]) {
      const moved = { ...label, y };
      if (y >= 0 && y + label.height <= room.height && !obstacles.some((other) => overlap(other, moved)))
        return moved;
    }
  }
  return undefined;
}

/** Of the arrangements that suit the picture, the one that can be drawn largest. */
export function arrange(picture: Picture, panel: Size, room: Size, compact: boolean): Arrangement {
  const count = picture.panels.length;
  const edges = picture.edges?.length ?? 0;
  if (count === 0) return { corners: [], ...room };
  if (count > 3 && edges === count - 1)
    return largest([tree(picture, panel, 'TB'), tree(picture, panel, 'LR')], room);
  if (!compact) return few(count, panel, room);
  if (count <= MOST_IN_RING) return ring(count, panel);
  const gap = edges > 0 ? { width: 22, height: 18 } : { width: 6, height: 6 };
  const grids = Array.from({ length: Math.min(count, 30) }, (_, less) =>
    grid(count, less + 1, panel, gap, edges > 0),
  );
  return largest(grids, room);
}
