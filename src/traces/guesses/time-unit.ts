// The unit of a trace's times, where no flag gives it.
import { formatNumber } from '../../reports/format.ts';
import { numberOf, stepsOf } from './evidence.ts';
import { timeUnits, unitsPerSecond, type TimeUnit } from '../layout.ts';

export interface TimeVerdict {
  unit: TimeUnit;
  /** Where the unit is a guess that the data bears out. */
  note?: string;
  /** Where it does not. Only a replay that keeps to the times has to ask. */
  doubt?: string;
}

/** The longest mean gap of a trace. Only a quiet one has stamps as coarse as seconds. */
const slowestSeconds = { s: 600, finer: 60 };
/** A file with fewer was likely written by hand. */
const enoughRecords = 20;
/** So many records to one whole number take a clock as coarse as seconds. */
const recordsPerSecond = 5;

/** Large stamps count from 1970 or, on Windows, from 1601, and only one unit makes them recent. */
export function epochUnit(time: number): TimeUnit | undefined {
  if (time > 1.2e17 && time < 1.4e17) return '100ns';
  return (['s', 'ms', 'us', 'ns'] as const).find(
    (unit) => time > 6e8 * unitsPerSecond[unit] && time < 2.5e9 * unitsPerSecond[unit],
  );
}

/** `declared` is the unit of the format that the file was taken to have. */
export function judgeTimes(fields: string[], declared?: TimeUnit): TimeVerdict {
  const times = fields.map(numberOf).filter(Number.isFinite);
  const [first] = times;
  if (first === undefined) return { unit: 's' };
  const span = Math.max(...times) - Math.min(...times);
  const gap = span / Math.max(1, times.length - 1);
  const whole = times.every(Number.isInteger);
  const isFew = times.length < enoughRecords;
  const isSlow = (unit: TimeUnit): boolean =>
    gap / unitsPerSecond[unit] > slowestSeconds[unit === 's' ? 's' : 'finer'];
  const epoch = epochUnit(first);
  const unit = declared ?? epoch ?? (first < 1e11 ? 's' : 'us');
  const counts = stepsOf(times).every((step) => step === 1);
  const fitsSeconds = isFew ? gap <= 60 : whole ? gap <= 1 / recordsPerSecond || counts : gap <= 1;

  let holds: boolean;
  if (epoch !== undefined && (isFew || !whole || !isSlow(epoch) || epoch === declared))
    holds = unit === epoch;
  else if (declared === undefined) holds = epoch === undefined && unit === 's' && fitsSeconds;
  else holds = declared === 's' ? gap <= (whole && !isFew ? 1 : slowestSeconds.s) : whole;

  const lasts = `the first ${formatNumber(times.length)} records last ${formatNumber(span / unitsPerSecond[unit])} s`;
  if (!holds) {
    const doubt = `the unit of time is in doubt: read as ${unit}, ${lasts}; give --time-unit with one of ${timeUnits.join(', ')}`;
    return { unit, doubt };
  }
  const isSure = declared !== undefined && (epoch === declared || !whole);
  return isSure
    ? { unit }
    : { unit, note: `the unit of time is taken to be ${unit}, so that ${lasts}; --time-unit sets another` };
}
