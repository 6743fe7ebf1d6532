// Where a plot's data goes, in the units of its axes. Categories stand at 0, 1, 2 and so on.
import { formatCell } from '../format.ts';
import { type Axis, isEstimate, type Plot, type Point, type Series } from '../report.ts';

/** `y` is NaN in a gap, and `low` and `high` where there is no error bar. */
export interface Placed {
  readonly x: number;
  readonly y: number;
  readonly low: number;
  readonly high: number;
}

export interface Scale {
  readonly type: 'linear' | 'log';
  readonly domain: readonly [number, number];
  /** Left out where the plotting library's round numbers serve. */
  readonly ticks?: readonly number[];
}

export interface Layout {
  readonly series: readonly { readonly series: Series; readonly points: readonly Placed[] }[];
  readonly categories: readonly string[] | undefined;
  readonly barWidth: number;
  readonly x: Scale;
  readonly y: Scale;
  /** Values that these axes cannot show. */
  readonly omitted: number;
}

const GROUP_WIDTH = 0.8;

function canShow({ log, domain }: Pick<Axis, 'log' | 'domain'>, value: number): boolean {
  return (
    Number.isFinite(value) && (!log || value > 0) && (!domain || (domain[0] <= value && value <= domain[1]))
  );
}

function extentOf(values: readonly number[]): [number, number] {
  if (values.length === 0) return [1, 1];
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** Round numbers from `low` to `high`: 1, 2 and 5 in each decade, or fewer where those would crowd. */
function logTicks(low: number, high: number): number[] {
  const first = Math.floor(Math.log10(low));
  const decades = Math.ceil(Math.log10(high)) - first;
  return Array.from({ length: decades + 1 }, (_, decade) => decade)
    .filter((decade) => decade % Math.ceil(decades / 8 || 1) === 0)
    .flatMap((decade) =>
      (high / low > 2000 ? [1] : [1, 2, 5]).map((digit) => Number(`${digit}e${first + decade}`)),
    )
    .filter((tick) => low <= tick && tick <= high);
}

function scaleOf(axis: Axis, values: readonly number[], margin: number): Scale {
  const [low, high] = extentOf(values.filter((value) => canShow(axis, value)));
  if (axis.log) {
    const factor = Math.max((high / low) ** margin, high === low ? 2 : 1);
    const domain = axis.domain ?? [low / factor, high * factor];
    const ticks = logTicks(...domain);
    return { type: 'log', domain, ...(ticks.length > 1 && { ticks }) };
  }
  const room = (high - low) * margin || Math.abs(high) || 1;
  return { type: 'linear', domain: axis.domain ?? [low === 0 ? 0 : low - room, high + room] };
}

/** A few well-spaced settings, such as 1, 2, 4 and 8 nodes, are the best ticks for their own axis. */
function withOwnTicks(scale: Scale, values: readonly number[]): Scale {
  const ticks = [...new Set(values)].sort((a, b) => a - b);
  const position = scale.type === 'log' ? Math.log : (value: number) => value;
  const gap = (position(scale.domain[1]) - position(scale.domain[0])) / 13;
  const spaced = ticks.every(
    (tick, index) => index === 0 || position(tick) - position(ticks[index - 1] ?? tick) >= gap,
  );
  return spaced && ticks.length > 0 ? { ...scale, ticks } : scale;
}

function categoriesOf({ kind, series }: Plot): Point['x'][] | undefined {
  const xs = series.flatMap(({ points }) => points.map(({ x }) => x));
  return kind === 'bars' || xs.some((x) => typeof x === 'string') ? [...new Set(xs)] : undefined;
}

export function layOut(plot: Plot): Layout {
  const categories = categoriesOf(plot);
  const barWidth = GROUP_WIDTH / Math.max(plot.series.length, 2);
  const place = ({ x, y }: Point, seriesIndex: number): Placed => {
    const shift = plot.kind === 'bars' ? (seriesIndex - (plot.series.length - 1) / 2) * barWidth : 0;
    const position = categories ? categories.indexOf(x) + shift : Number(x);
    const mean = isEstimate(y) ? y.mean : (y ?? NaN);
    const shown = canShow(plot.y, mean) && (categories !== undefined || canShow(plot.x, position));
    const spread = shown && isEstimate(y) && y.halfWidth > 0 && y.halfWidth < Infinity ? y.halfWidth : NaN;
    return { x: position, y: shown ? mean : NaN, low: mean - spread, high: mean + spread };
  };
  const placed = plot.series.map((series, index) => series.points.map((point) => place(point, index)));
  const all = placed.flat();
  const references = (axis: 'x' | 'y'): number[] =>
    (plot.references ?? []).filter((line) => line.axis === axis).map(({ value }) => value);

  const xs = all.map(({ x }) => x).filter((x) => canShow(plot.x, x));
  const numericX = scaleOf(plot.x, [...xs, ...references('x')], 0.03);
  const ys = [0, ...references('y'), ...all.flatMap(({ y, low, high }) => [y, low, high])];
  const y = scaleOf(plot.y, ys, 0.07);
  const clamp = (value: number): number => Math.min(Math.max(value, y.domain[0]), y.domain[1]);
  const given = plot.series.flatMap(({ points }) => points).filter((point) => point.y !== null);
  return {
    series: plot.series.map((series, index) => ({
      series,
      points: (placed[index] ?? []).map((point) => ({
        ...point,
        low: clamp(point.low),
        high: clamp(point.high),
      })),
    })),
    categories: categories?.map(formatCell),
    barWidth,
    x: categories
      ? {
          type: 'linear',
          domain: [-0.5, categories.length - 0.5],
          ticks: categories.map((_, index) => index),
        }
      : plot.kind === 'lines'
        ? withOwnTicks(numericX, xs)
        : numericX,
    y,
    omitted: given.length - all.filter((point) => !Number.isNaN(point.y)).length,
  };
}
