import { runExperiment } from '../../src/index.ts';

/** Runs the quick form of one experiment, and gives its claims by id beside the outcome. */
export function runQuickly(experiments, id: string, trace?: string) {
  const outcome = runExperiment(
    experiments.find((experiment) => experiment.id === id),
    { quick: true, seed: 1, trace },
  );
  return { ...outcome, claim: Object.fromEntries(outcome.claims.map((claim) => [claim.id, claim])) };
}

/** The ids of the claims that differ without a reason, or agree in spite of one. */
export const changedVerdicts = ({ claims }) =>
  claims.filter(({ verdict, reason }) => verdict !== (reason ? 'differs' : 'agrees')).map(({ id }) => id);
