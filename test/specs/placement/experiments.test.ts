import { expect, test } from 'vitest';
import { percentChange } from '../../../specs/placement/experiments/comparison.ts';
import { demands } from '../../../specs/placement/experiments/demands.ts';
import { lowOverhead } from '../../../specs/placement/experiments/low-overhead.ts';
import { migrationCosts } from '../../../specs/placement/experiments/migration-costs.ts';
import { trendClaim } from '../../../specs/placement/experiments/trends.ts';
import { runExperiment } from '../../../src/index.ts';

const quick = { quick: true, seed: 1 };

test('the costs of migration are those of the thesis', () => {
  expect(runExperiment(migrationCosts, quick).claims.map(({ verdict }) => verdict)).toEqual([
    'agrees',
    'agrees',
    'agrees',
  ]);
});

test('demands have the variation and the tail of the printed distribution', () => {
  const [variation, long] = runExperiment(demands, quick).claims;
  expect(Math.abs(Number(variation?.measured) - 4.16)).toBeLessThan(0.25);
  expect(Math.abs(Number(long?.measured) - 1.25)).toBeLessThan(0.1);
});

test('Figures 3.8 and 3.9 have every strategy at three utilisations', () => {
  const { plots = [] } = runExperiment(lowOverhead, quick);
  expect(
    plots.map(({ series }) => series.flatMap(({ points }) => points.filter(({ y }) => y)).length),
  ).toEqual([18, 18, 18, 18]);
}, 60_000);

test('a change is as uncertain as the ratio of the means, not as their difference', () => {
  expect(percentChange([1, 2, 6], [2, 4, 12])).toEqual({ mean: -50, halfWidth: 0, count: 3 });
  // The residuals are −1, 0 and 1, and Student's t is 4.303.
  expect(percentChange([1, 2, 3], [4, 4, 4]).halfWidth).toBeCloseTo((100 * 4.303) / Math.sqrt(3) / 4, 1);
});

test.each([
  ['better', -3, 'agrees'],
  ['better', -1, 'differs'],
  ['worse', 1, 'differs'],
  ['much better', -9, 'differs'],
  ['slightly better', -11, 'differs'],
  ['similar', 11, 'differs'],
] as const)('"%s" with a change of %d ± 2%% %s', (published, mean, verdict) => {
  const changes = [{ mean, halfWidth: 2, count: 10 }];
  expect(trendClaim({ id: 'trend', statement: 'A trend', published, changes }).verdict).toBe(verdict);
});
