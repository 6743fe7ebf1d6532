import { expect, it } from 'vitest';
import { experiments } from '../../../specs/numa/experiments/index.ts';
import { changedVerdicts, runQuickly } from '../../support/experiments.ts';

it.each(['thrashing', 'pressure', 'proposals'])('the quick form of %s gives the recorded verdicts', (id) => {
  const outcome = runQuickly(experiments, id);
  expect(outcome.claims.length).toBeGreaterThan(0);
  expect(changedVerdicts(outcome)).toEqual([]);
  expect(outcome.workload).toMatch(/generator.*model's estimate/);
});
