// What the first records say about a column. Guesses are tested against this before they are trusted.
import { decimalOf } from '../fields.ts';

export const evidenceLines = 2000;
/** Fewer values than this show no pattern. */
export const enoughValues = 8;

export const isNumber = (field: string): boolean => /^[-+]?(0x[\da-f]+|[\d.,]+(e[-+]?\d+)?)$/i.test(field);

/** NaN for what is no number. */
export const numberOf = (field: string): number =>
  /^0x[\da-f]+$/i.test(field) ? Number(field) : decimalOf(field);

export const columnOf = (rows: string[][], column: number): string[] => rows.map((row) => row[column] ?? '');

export const numbersIn = (rows: string[][], column: number): number[] => columnOf(rows, column).map(numberOf);

export const shareOf = <T>(values: readonly T[], test: (value: T, index: number) => boolean): number =>
  values.filter(test).length / Math.max(1, values.length);

/** Nine in ten, so that a footer or a damaged line does not change a verdict. */
export const mostly = <T>(values: readonly T[], test: (value: T, index: number) => boolean): boolean =>
  shareOf(values, test) >= 0.9;

export const multipleOf =
  (unit: number) =>
  (value: number): boolean =>
    value % unit === 0;

export const medianOf = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

export const stepsOf = (values: readonly number[]): number[] =>
  values.slice(1).map((value, index) => value - (values[index] as number));

/** As times and the numbers of rows do. */
export const rises = (values: readonly number[]): boolean =>
  values.length >= enoughValues &&
  new Set(values).size > values.length * 0.9 &&
  mostly(stepsOf(values), (step) => step > 0);

/** Times go back now and then, where several processors write them. Flags and latencies do so all the time. */
export function looksLikeTime(times: number[]): boolean {
  const back = shareOf(stepsOf(times), (step) => step < 0);
  return times.length < enoughValues || back < (new Set(times).size < times.length / 4 ? 0.15 : 0.3);
}
