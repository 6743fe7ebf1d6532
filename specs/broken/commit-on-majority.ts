/** A coordinator that commits once most managers are prepared, though another may have aborted. */
import { coordinator, coordinatorRecipes } from '../../actors/two-phase-commit/coordinator.ts';
import { defineScenario } from '../../src/index.ts';
import { commitSystem, parameters, twoPhaseCommit } from '../two-phase-commit/spec.ts';

const hasty = coordinator.provide({
  guards: {
    allPrepared: coordinatorRecipes.guard(
      ({ transaction, prepared }) => 2 * prepared.size > transaction.managers.length,
    ),
  },
});

export default defineScenario({
  ...twoPhaseCommit,
  name: 'commit-on-majority',
  parameters,
  system: (settings) => commitSystem(settings, hasty),
});
