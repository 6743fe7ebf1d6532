import { micros } from '../kernel/time.ts';
import type { Axis as PlotAxis } from '../reports/report.ts';
import { type Axis, labelOf } from './grid.ts';

const UNITS: Readonly<Record<string, string>> = {
  seconds: 's',
  millis: 'ms',
  micros: 'µs',
  nanos: 'ns',
  bytes: 'bytes',
  percent: '%',
};
const DURATION = /^\d+(\.\d+)?(ns|us|µs|ms|s|m|min|h|d)$/;
const TIME_UNITS = ['h', 's', 'ms', 'µs', 'ns'];

/** A key as words, with the unit that it ends in: `meanResponseSeconds` is "Mean response time" in s. */
function titleOf(key: string): PlotAxis {
  const words = key
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[ .]/);
  const last = words.at(-1) ?? '';
  const unit =
    words.length > 1 && words.at(-2) !== 'per' && Object.hasOwn(UNITS, last) ? UNITS[last] : undefined;
  const stem = unit ? words.slice(0, -1) : words;
  const isTime = TIME_UNITS.includes(unit ?? '') && !/^(time|delay|latency)$/.test(stem.at(-1) ?? '');
  const label = [...stem, ...(isTime ? ['time'] : [])].join(' ');
  return { label: label.charAt(0).toUpperCase() + label.slice(1), ...(unit && { unit }) };
}

/** A result's y axis. Small times in seconds are drawn in a smaller unit, which takes `factor` times the value. */
export function measureOf(key: string, greatest: number): { axis: PlotAxis; factor: number } {
  const axis = titleOf(key);
  if (axis.unit !== 's' || greatest >= 1 || greatest <= 0) return { axis, factor: 1 };
  const [unit, factor] = greatest >= 1e-3 ? ['ms', 1e3] : ['µs', 1e6];
  return { axis: { ...axis, unit }, factor };
}

/** How a varied parameter lies along a plot's x axis. */
export interface Scale {
  readonly key: string;
  readonly axis: PlotAxis;
  /** `ordered` values, such as 4x100 and 4x200, have no place on a number line but keep the order given. */
  readonly kind: 'numeric' | 'ordered' | 'named';
  place(value: unknown): number | string;
}

/** Values that grow by factors would crowd at one end of a linear axis. */
function growsByFactors(numbers: readonly number[]): boolean {
  const sorted = numbers.toSorted((a, b) => a - b);
  const [low = 0, high = 0, middle = 0] = [sorted[0], sorted.at(-1), sorted[(sorted.length - 1) >> 1]];
  return sorted.length > 2 && low > 0 && high >= 16 * low && middle - low < (high - low) / 4;
}

export function scaleOf({ key, values, title: label }: Axis): Scale {
  const title = label === undefined ? titleOf(key) : { label };
  const numeric = (place: (value: unknown) => number, unit = title.unit): Scale => ({
    key,
    kind: 'numeric',
    axis: { ...title, unit, log: growsByFactors(values.map(place)) },
    place,
  });
  if (values.every((value) => typeof value === 'number')) return numeric(Number);
  const labels = values.map(labelOf);
  if (labels.every((label) => DURATION.test(label))) {
    const longest = labels.reduce((most, label) => Math.max(most, micros(label)), 0);
    const unit = TIME_UNITS.find((name) => micros(`2${name}`) <= longest) ?? 'ns';
    return numeric((value) => micros(String(value)) / micros(`1${unit}`), unit);
  }
  return {
    key,
    kind: labels.every((label) => /^\d/.test(label)) ? 'ordered' : 'named',
    axis: title,
    place: labelOf,
  };
}
