import fc from 'fast-check';
import { z } from 'zod';
import { coordinator } from '../../actors/two-phase-commit/coordinator.ts';
import { manager } from '../../actors/two-phase-commit/manager.ts';
import {
  actor,
  always,
  constant,
  defineScenario,
  eventually,
  sometimes,
  type System,
  type World,
} from '../../src/index.ts';

function managerIn(world: World, state: string): string | undefined {
  return world.all(manager).find((view) => view.state === state)?.address;
}

function allManagers(world: World, ...states: string[]): boolean {
  return world.all(manager).every(({ state }) => states.includes(state));
}

const safety = [
  always('no manager commits while another aborts', (world) => {
    const committed = managerIn(world, 'committed');
    const aborted = committed && managerIn(world, 'aborted');
    return !aborted || `${committed} committed and ${aborted} aborted`;
  }),
  sometimes('all commit', (world) => allManagers(world, 'committed')),
  sometimes('all abort', (world) => allManagers(world, 'aborted')),
];

const termination = eventually('every manager decides', (world) =>
  allManagers(world, 'committed', 'aborted'),
);

export const parameters = {
  managers: z.int().min(1).max(64).default(3).describe('How many resource managers'),
  liveness: z.boolean().default(false).describe('Also checks that every manager decides'),
};

/** Takes the coordinator's machine, so that a variant is checked by the same claims. */
export function commitSystem(
  { managers: count, liveness }: z.output<z.ZodObject<typeof parameters>>,
  machine: typeof coordinator = coordinator,
): System {
  const managers = Array.from({ length: count }, (_, index) => `m${index + 1}`);
  const member = actor(manager, {
    input: { coordinator: 'coordinator' },
    spontaneous: [{ type: 'prepare' }, { type: 'giveUp' }],
  });
  return {
    actors: {
      coordinator: actor(machine, {
        input: constant({ managers }),
        spontaneous: [{ type: 'decide' }, { type: 'giveUp' }],
      }),
      ...Object.fromEntries(managers.map((address) => [address, member])),
    },
    network: { duplicating: true },
    properties: liveness ? [...safety, termination] : safety,
    explore: { symmetry: [managers], unorderedCollections: true },
  };
}

export const twoPhaseCommit = defineScenario({
  name: 'two-phase-commit',
  description: 'Resource managers and a coordinator, on a network that duplicates and reorders',
  parameters,
  system: (settings) => commitSystem(settings),
  generate: () => fc.record({ managers: fc.integer({ min: 1, max: 5 }) }),
});
