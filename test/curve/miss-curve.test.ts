import fc from 'fast-check';
import { expect, it } from 'vitest';
import { lruCurve, missCurve } from '../../src/curve/miss-curve.ts';

const references = (pages: number[]) => pages.map((page) => ({ page }));

/** The cache is kept oldest first; `victim` picks an index into it. */
function simulate(pages: number[], frames: number, victim: (cache: number[], now: number) => number) {
  const cache: number[] = [];
  return pages.filter((page, now) => {
    const at = cache.indexOf(page);
    if (at >= 0) cache.splice(at, 1);
    else if (cache.length === frames) cache.splice(victim(cache, now), 1);
    cache.push(page);
    return at < 0;
  }).length;
}

it('gives the textbook figures', () => {
  const pages = [7, 0, 1, 2, 0, 3, 0, 4, 2, 3, 0, 3, 2, 1, 2, 0, 1, 7, 0, 1];
  expect(missCurve(references(pages), [3])).toMatchObject({
    references: 20,
    distinctPages: 6,
    lruMisses: [12],
    optMisses: [9],
  });
});

it('agrees with plain simulations of LRU and the optimum', () => {
  const traces = fc.array(fc.nat(40), { minLength: 1, maxLength: 3000, size: 'max' });
  const agrees = fc.property(traces, fc.integer({ min: 1, max: 45 }), (pages, frames) => {
    const furthest = (cache: number[], now: number) => {
      const uses = cache.map((page) => pages.indexOf(page, now) >>> 0);
      return uses.indexOf(Math.max(...uses));
    };
    expect(missCurve(references(pages), [frames])).toMatchObject({
      lruMisses: [simulate(pages, frames, () => 0)],
      optMisses: [simulate(pages, frames, furthest)],
    });
  });
  fc.assert(agrees, { seed: 1, numRuns: 60 });
});

it('counts stack depths, and doubles the sizes until all fits', () => {
  const pages = references([1, 1, 2, 3, 2, 4, 5, 1, 2]);
  expect(lruCurve(pages)).toEqual([9, 8, 7, 7, 6, 5]);
  expect(missCurve(pages)).toMatchObject({
    frames: [1, 2, 4, 5],
    histogram: [
      { fromDepth: 1, toDepth: 1, references: 1 },
      { fromDepth: 2, toDepth: 2, references: 1 },
      { fromDepth: 3, toDepth: 4, references: 1 },
      { fromDepth: 5, toDepth: 5, references: 1 },
    ],
  });
});

it('takes no references and vast sizes, but no size below one', () => {
  expect(missCurve([], [4])).toMatchObject({ references: 0, lruMisses: [0], optMisses: [0], histogram: [] });
  expect(missCurve(references([1, 2, 1]), [2 ** 50]).optMisses).toEqual([2]);
  for (const size of [0, 1.5, NaN]) expect(() => missCurve([], [size])).toThrow('whole number');
});
