import { expect, it } from 'vitest';
import { experiments } from '../../../specs/numa/experiments/index.ts';
import { runExperiment } from '../../../src/index.ts';

it.each(['thrashing', 'pressure', 'proposals'])('the quick form of %s gives the recorded verdicts', (id) => {
  const { claims, workload } = runExperiment(
    experiments.find((experiment) => experiment.id === id)!,
    { quick: true, seed: 1 },
  );
  expect(claims.map(({ id, verdict }) => [id, verdict])).toEqual(
    claims.map(({ id, reason }) => [id, reason ? 'differs' : 'agrees']),
  );
  expect(workload).toMatch(/generator.*model's estimate/);
});
