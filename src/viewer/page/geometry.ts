export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Its point is the top left corner. */
export interface Box extends Point, Size {}

export const centreOf = ({ x, y, width, height }: Box): Point => ({ x: x + width / 2, y: y + height / 2 });

export const scaleOf = (content: Size, room: Size): number =>
  Math.min(room.width / content.width, room.height / content.height);

export const largest = <T extends Size>(candidates: readonly T[], room: Size): T =>
  candidates.reduce((best, next) => (scaleOf(next, room) > scaleOf(best, room) ? next : best));

export const between = (a: Point, b: Point, share: number): Point => ({
  x: a.x + (b.x - a.x) * share,
  y: a.y + (b.y - a.y) * share,
});

/** Where the line towards a point leaves a box, from its centre or another point within it. */
export function borderTowards(box: Box, point: Point, margin = 0, from = centreOf(box)): Point {
  const centre = centreOf(box);
  const shareAlong = (axis: 'x' | 'y', length: number): number => {
    const way = point[axis] - from[axis];
    return (length / 2 + margin - Math.sign(way) * (from[axis] - centre[axis])) / Math.abs(way);
  };
  const share = Math.min(shareAlong('x', box.width), shareAlong('y', box.height));
  return Number.isFinite(share) ? between(from, point, share) : from;
}

export const overlap = (a: Box, b: Box): boolean =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** The outline of an arrow's head, for a `polygon`. */
export function arrowHead(from: Point, tip: Point, size = 8): string {
  const angle = Math.atan2(tip.y - from.y, tip.x - from.x);
  const corner = (turn: number): string =>
    `${tip.x - size * Math.cos(angle + turn)},${tip.y - size * Math.sin(angle + turn)}`;
  return `${tip.x},${tip.y} ${corner(0.42)} ${corner(-0.42)}`;
}

const ruler = document.createElement('canvas').getContext('2d');

export function textWidth(text: string, pixels: number, bold = false): number {
  if (!ruler) return text.length * pixels * 0.6;
  ruler.font = `${bold ? 600 : 400} ${pixels}px system-ui, sans-serif`;
  return ruler.measureText(text).width;
}

/** Cuts text to a width, with an ellipsis. */
export function fit(text: string, width: number, pixels: number, bold = false): string {
  if (textWidth(text, pixels, bold) <= width) return text;
  const kept = [...text].slice(0, 200);
  while (kept.length > 0 && textWidth(`${kept.join('')}…`, pixels, bold) > width) kept.pop();
  return `${kept.join('')}…`;
}
