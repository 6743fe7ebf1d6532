import { expect, it } from 'vitest';
import { experiments } from '../../../specs/gms/experiments/server-load/index.ts';
import { changedVerdicts, runQuickly } from '../../support/experiments.ts';
import { folderWith } from '../../support/folder.ts';

// A quick run is too short to judge the simulated points.
it.each(['figure-2', 'figure-3', 'figure-8', 'figure-5'])(
  'the quick form of %s gives the recorded verdicts',
  (id) => {
    const outcome = runQuickly(experiments, id);
    expect(outcome.claims.length).toBeGreaterThan(1);
    expect(changedVerdicts(outcome).filter((claim) => claim !== 'simulated')).toEqual([]);
  },
);

it('a substituted loop, the worst case for LRU, gains by deviating from it', () => {
  const loop = Array.from({ length: 800 }, (_, step) => `${step % 80}\n`).join('');
  const path = folderWith({ 'loop.trace': loop })('loop.trace');
  const { claim, workload } = runQuickly(experiments, 'figure-6', path);
  expect(claim['compiler'].measured).toBeLessThan(-10);
  expect(workload).toMatch(/^Your trace/);
  expect(claim['compiler'].reason).toBeUndefined();
});
