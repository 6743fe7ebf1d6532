/** A catalog whose machine loops for longer than the fast executor plans. */
import { assign, createMachine, raise } from 'xstate';
import { actor, type Catalog, defineScenario } from '../../src/index.ts';

const spinning = defineScenario({
  name: 'spinning',
  parameters: {},
  system() {
    const go = raise({ type: 'go' });
    const count = assign({ n: ({ context }) => context.n + 1 });
    const machine = createMachine({
      id: 'spinner',
      context: { n: 0 },
      after: { 1: { actions: go } },
      on: { go: { guard: ({ context }) => context.n < 200, actions: [count, go] } },
    });
    return { actors: { a: actor(machine) } };
  },
});

export const catalog: Catalog = {
  scenarios: { spinning: async () => spinning },
  specs: { spinning: async () => spinning },
  papers: {},
};

export const spinningCatalog = import.meta.url;
