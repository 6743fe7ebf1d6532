import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ageRuns, runGrowth, sizeEpoch, weigh } from '../../../actors/gms/epoch.ts';
import { defaultTuning } from '../../../actors/gms/settings.ts';

const summary = (ages, { spare = 0, idlePages = ages.length + spare, replaced = 0 } = {}) => ({
  ...ageRuns([...ages], spare),
  idlePages,
  replaced,
});

test("weights count each node's share of the M oldest pages", () => {
  expect(weigh([summary([9, 7, 1]), undefined, summary([8, 2], { spare: 1 })], 4)).toEqual({
    weights: [2, 0, 2],
    minAge: 7,
  });
});

test('free frames are shared out in proportion', () => {
  expect(weigh([summary([], { spare: 300 }), summary([5], { spare: 100 })], 40)).toEqual({
    weights: [30, 10],
    minAge: Infinity,
  });
});

test('summaries misplace no more than their stated share of the M oldest', () => {
  const nodes = fc.array(fc.uniqueArray(fc.nat(1e6), { minLength: 1, maxLength: 400, size: 'max' }), {
    minLength: 1,
    maxLength: 5,
  });
  fc.assert(
    fc.property(nodes, fc.nat(), (drawn, draw) => {
      const ages = drawn.map((each, node) => each.map((age) => age * 8 + node));
      const all = ages.flat().sort((a, b) => b - a);
      const pages = 1 + (draw % all.length);
      const { weights } = weigh(
        ages.map((each) => summary(each)),
        pages,
      );
      const truth = ages.map((each) => each.filter((age) => age >= all[pages - 1]).length);
      expect(weights.reduce((sum, weight) => sum + weight)).toBe(pages);
      expect(
        weights.reduce((sum, weight, node) => sum + Math.max(0, weight - truth[node]), 0),
      ).toBeLessThanOrEqual(pages * runGrowth);
    }),
    { seed: 1 },
  );
});

test('M follows the rate of replacement, and T shrinks with it and with inaccuracy', () => {
  const size = (replaced, trigger = 'replaced') =>
    sizeEpoch(defaultTuning, [summary([], { spare: 6400, replaced })], 1e6, trigger);
  expect(size(0)).toEqual({ pages: 100, durationMicros: 30e6 });
  expect(size(64)).toEqual({ pages: 320, durationMicros: 10e6 });
  expect(size(800)).toEqual({ pages: 800, durationMicros: 2e6 });
  expect(size(64, 'inaccurate').durationMicros).toBe(2e6);
});

test('with too little idle memory M and MinAge are 0', () => {
  const busy = [summary(Array(1000).fill(5), { idlePages: 4 })];
  const { pages } = sizeEpoch(defaultTuning, busy, 1e6, 'duration');
  expect({ pages, ...weigh(busy, pages) }).toEqual({ pages: 0, weights: [0], minAge: 0 });
});
