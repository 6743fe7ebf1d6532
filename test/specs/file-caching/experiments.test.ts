import { expect, test } from 'vitest';
import { assumptions } from '../../../specs/file-caching/experiments/assumptions.ts';
import { broadcast } from '../../../specs/file-caching/experiments/broadcast.ts';
import { breakEven, compare, overwhelms } from '../../../specs/file-caching/experiments/claims.ts';
import { meanCost, writeCosts } from '../../../specs/file-caching/experiments/cost-model.ts';
import { drift } from '../../../specs/file-caching/experiments/drift.ts';
import { fixedCaches } from '../../../specs/file-caching/experiments/fixed-caches.ts';
import { gapShrinksWithFiles } from '../../../specs/file-caching/experiments/fully-connected.ts';
import { cellOf, measure } from '../../../specs/file-caching/experiments/measure.ts';
import { graphOf } from '../../../specs/file-caching/topology.ts';
import { runExperiment } from '../../../src/index.ts';

const quick = (experiment) => runExperiment(experiment, { quick: true, seed: 1 });

test('a figure is drawn for each number of files, with gaps where it is unstable', () => {
  const { plots, tables, claims } = quick(broadcast);
  expect(plots!.map(({ title }) => title.split(':')[0])).toEqual([
    'Figure 4.11',
    'Figure 4.11',
    'Figure 4.15',
  ]);
  expect(plots![2].series.find(({ name }) => name === 'always')!.points[0]).toEqual({ x: 0.5, y: null });
  expect(tables![0].rows.flat()).toContain('unstable');
  expect(claims.find(({ id }) => id === 'always-copes')!.verdict).toBe('agrees');
});

test('the experiments on 4.6 judge their claims', () => {
  expect(quick(assumptions).claims).toHaveLength(4);
  expect(quick(drift).tables![0].rows).toHaveLength(8);
});

test('a lead counts only outside the paired confidence interval', () => {
  const beats = (always) => compare('', [{ always, never: [1, 2, 3] }], 'always', 'beats', 'never').holds;
  expect(beats([0.9, 1.89, 2.9])).toBe(true);
  expect(beats([0.5, 2.2, 2.9])).toBe(false);
  expect(beats('unstable')).toBe(false);
  expect(compare('', [], 'always', 'beats', 'never').holds).toBe(false);
});

test('a system is overwhelmed above two seconds, or when unstable', () => {
  expect([[1.9], [2.1], 'unstable'].map((always) => overwhelms('', [{ always }], 'always').holds)).toEqual([
    false,
    true,
    true,
  ]);
});

test('the break-even ratio is interpolated', () => {
  const curve = [
    { ratio: 1, always: [4], never: [1] },
    { ratio: 5, always: [1], never: [2] },
  ];
  expect(breakEven(curve, 'always')).toBe(4);
  expect(breakEven(curve.slice(0, 1), 'always')).toBeNaN();
});

test.each([
  ['ring', 5, 10],
  ['tree', 7, 5],
] as const)('fixed caches on a %s run from never to always caching', (topology, machines, placements) => {
  const options = { quick: true, seed: 1 };
  const { columns, rows } = fixedCaches(topology, options, [2]);
  const atTwo = rows.map((row) => row[columns.indexOf('α = 2 (s)')]);
  const under = (strategy) => cellOf(measure({ topology, machines, ratio: 2, strategy }, options));
  expect([atTwo[0], atTwo[placements - 1], atTwo.at(-1)]).toEqual(['never', 'always', 'adaptive'].map(under));
});

test.each([
  // Links for the reads and for the writes of all five machines, with no cache, one (on average), and four.
  ['summed', [6, 6], [4, 12], [0, 30]],
  ['propagated', [6, 6], [4, 10.5], [0, 20]],
  ['slowest', [6, 12], [4, 17], [0, 20]],
] as const)('the cost model gives the sums of a ring, with writes %s', (name, ...sums) => {
  [0, 1, 4].forEach((caches, index) => {
    const [reads, writes] = sums[index];
    expect(meanCost(graphOf('ring', 5), caches, 3, writeCosts[name])).toBeCloseTo(
      (3 * reads + writes) / 4 / 5,
    );
  });
});

test('more files count only if they narrow the gap to always caching', () => {
  const point = (files, adaptive) => ({ band: 'middle', files, always: [1], adaptive: [adaptive] }) as never;
  expect(gapShrinksWithFiles([point(1, 1.3), point(5, 1.2)]).holds).toBe(true);
  expect(gapShrinksWithFiles([point(1, 1.3), point(5, 1.3)]).holds).toBe(false);
});
