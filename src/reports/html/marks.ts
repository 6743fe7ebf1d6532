// How a series is drawn. Colour is never the only cue: symbols, dashes and hatching repeat it.
import { dot, line, type Markish, rect, ruleX } from '@observablehq/plot';
import { present } from '../../errors.ts';
import type { Plot, Series } from '../report.ts';
import type { Placed } from './layout.ts';

/** Okabe and Ito's palette for colour-blind readers, without the yellow that is lost on white. */
const COLORS = ['#0072b2', '#d55e00', '#009e73', '#000000', '#cc79a7', '#e69f00', '#56b4e9'];
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'star', 'wye'] as const;
const DASHES = ['none', '7 3', '2 3', '8 3 2 3', '13 4'];
/** White strokes on a tile of 6 by 6. */
const HATCHES = [
  '',
  'M-1 1l2-2M0 6l6-6M5 7l2-2',
  'M0 3h6',
  'M-1 5l2 2M0 0l6 6M5-1l2 2',
  'M3 0v6',
  'M0 3h6M3 0v6',
];
const PUBLISHED_DASH = '1 4';
/** More symbols than this would hide the line that they stand on. */
const MAX_SYMBOLS = 40;

export interface Pen {
  readonly color: string;
  readonly symbol: (typeof SYMBOLS)[number] | undefined;
  readonly dash: string | undefined;
  readonly hollow: boolean;
  readonly hatch: { readonly id: string; readonly path: string } | undefined;
}

function cycle<T>(values: readonly T[], index: number): T {
  return present(values[index % values.length], 'a style');
}

export function namesOf({ series }: Plot): string[] {
  return [...new Set(series.map(({ name }) => name))];
}

/** `figureId` keeps the hatches of one figure apart from the others' on the same page. */
export function penFor({ name, source = 'measured', points }: Series, plot: Plot, figureId: string): Pen {
  const index = namesOf(plot).indexOf(name);
  const hasCurve = plot.series.some((series) => series.name === name && series.source === 'model');
  const joined = source === 'model' || (plot.kind === 'lines' && !hasCurve);
  const bare = joined && (source === 'model' ? points.length > 1 : points.length > MAX_SYMBOLS);
  const dash = source === 'published' ? PUBLISHED_DASH : cycle(DASHES, index);
  const hatch = {
    id: `${figureId}-hatch-${index}-${source}`,
    path: cycle(HATCHES, index),
  };
  return {
    color: cycle(COLORS, index),
    symbol: bare ? undefined : cycle(SYMBOLS, index),
    dash: joined ? dash : undefined,
    hollow: source === 'published',
    hatch: plot.kind === 'bars' ? hatch : undefined,
  };
}

export function hatchPattern({ color, hollow, hatch }: Pen): string {
  if (!hatch) return '';
  const [ground, stroke] = hollow ? ['white', color] : [color, 'white'];
  return (
    `<pattern id="${hatch.id}" width="6" height="6" patternUnits="userSpaceOnUse">` +
    `<rect width="6" height="6" fill="${ground}"/><path d="${hatch.path}" stroke="${stroke}" stroke-width="0.8"/></pattern>`
  );
}

export function curve(points: readonly Pick<Placed, 'x' | 'y'>[], { color, dash }: Pen): Markish {
  return dash
    ? line(points, {
        x: 'x',
        y: 'y',
        stroke: color,
        strokeWidth: 1.6,
        strokeDasharray: dash,
        strokeLinecap: dash === PUBLISHED_DASH ? 'round' : 'butt',
      })
    : null;
}

export function symbols(points: readonly Pick<Placed, 'x' | 'y'>[], { color, symbol, hollow }: Pen): Markish {
  // The hollow symbol is the larger, so that it rings a measured point that agrees with it.
  const style = hollow ? { r: 5.5, fill: 'none', stroke: color, strokeWidth: 1.2 } : { r: 3.5, fill: color };
  return symbol ? dot(points, { x: 'x', y: 'y', symbol, ...style }) : null;
}

export function bars(
  points: readonly Pick<Placed, 'x' | 'y'>[],
  pen: Pen,
  width: number,
  base: number,
): Markish {
  return rect(points, {
    x1: ({ x }: Placed) => x - width * 0.44,
    x2: ({ x }: Placed) => x + width * 0.44,
    y1: base,
    y2: 'y',
    fill: `url(#${present(pen.hatch, 'the hatch of a bar').id})`,
    stroke: pen.color,
  });
}

export function errorBars(points: readonly Placed[], { color, hatch }: Pen): Markish {
  const bounded = points.filter(({ low, high }) => low < high);
  return ruleX(bounded, {
    x: 'x',
    y1: 'low',
    y2: 'high',
    stroke: hatch ? 'black' : color,
    strokeWidth: 1.1,
    marker: 'tick',
  });
}
