import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { batchMeans, estimate, pairedDifference } from '../../src/statistics/estimate.ts';
import { studentT95 } from '../../src/statistics/student.ts';

/** Uniform on (0, 1), by Park and Miller's generator. */
const uniforms = (seed) => () => (seed = (seed * 48271) % 2147483647) / 2147483647;
const coverage = (trial, truth) =>
  Array.from({ length: 2000 }, trial).filter(({ mean, halfWidth }) => Math.abs(mean - truth) <= halfWidth)
    .length / 2000;

test.each([
  [1, 12.7062],
  [2, 4.3027],
  [3, 3.1824],
  [4, 2.7764],
  [9, 2.2622],
  [30, 2.0423],
  [120, 1.9799],
  [100_000, 1.96],
])('t with %d degrees of freedom is %d, as in the tables', (degrees, t) => {
  expect(studentT95(degrees)).toBeCloseTo(t, 4);
});

test('a worked example, also far from zero', () => {
  for (const offset of [0, 1e12]) {
    const { mean, halfWidth, count } = estimate([1, 2, 3, 4, 5].map((sample) => sample + offset));
    expect([mean, count]).toEqual([3 + offset, 5]);
    expect(halfWidth).toBeCloseTo(1.9632, 4);
  }
});

test('one sample bounds nothing, and equal samples have no spread', () => {
  expect(estimate([7])).toEqual({ mean: 7, halfWidth: Infinity, count: 1 });
  fc.assert(
    fc.property(
      fc.double({ min: 1e-9, max: 1e9, noNaN: true }),
      fc.integer({ min: 2, max: 30 }),
      (mean, count) => {
        expect(estimate(Array(count).fill(mean))).toEqual({ mean, halfWidth: 0, count });
      },
    ),
    { seed: 1 },
  );
});

test('the interval of four normal samples covers the true mean 95 times in 100', () => {
  const random = uniforms(1);
  const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  expect(Math.abs(coverage(() => estimate(Array.from({ length: 4 }, normal)), 0) - 0.95)).toBeLessThan(0.015);
});

test('pairing cancels the noise that two runs share', () => {
  expect(pairedDifference([101, 502, 903], [100, 500, 900])).toEqual(estimate([1, 2, 3]));
});

test('batch means stay honest on a correlated series, where single observations do not', () => {
  const random = uniforms(2);
  const series = () => {
    let level = 0;
    return Array.from({ length: 600 }, () => (level = 0.8 * level + random() - 0.5));
  };
  expect(coverage(() => batchMeans(series(), 5), 0)).toBeGreaterThan(0.93);
  expect(coverage(() => estimate(series().slice(-100)), 0)).toBeLessThan(0.6);
});

test('batch means leave the remainder out at the start', () => {
  expect(batchMeans([1000, 1, 3, 5, 7], 2)).toEqual(estimate([2, 6]));
});

test.each([
  [() => estimate([]), 'at least one sample'],
  [() => estimate([1, NaN]), 'Sample 2 is NaN'],
  [() => pairedDifference([1, 2], [1]), 'pair 2 samples with 1'],
  [() => batchMeans([1, 2, 3]), '3 observations cannot fill 20'],
  [() => batchMeans([1, 2, 3], 1), 'at least 2'],
])('refuses bad samples (%#)', (call, message) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});
