import { assign, createMachine } from 'xstate';
import { actor, always } from '../../src/index.ts';

const region = (name) => ({
  initial: 'first',
  states: {
    first: { on: { [name]: 'second' } },
    second: {
      always: {
        guard: ({ context }) => context.armed,
        target: 'third',
        actions: assign({ log: ({ context }) => context.log + name }),
      },
    },
    third: {},
  },
});

const machine = createMachine({
  type: 'parallel',
  context: { armed: false, log: '' },
  on: { arm: { actions: assign({ armed: true }) } },
  states: { a: region('a'), b: region('b') },
});

/** The protocol of saved-run-v1-regions.json, in which b moves before a, and then both are armed at once. */
export default { actors: { m: actor(machine) }, properties: [always('fine', () => true)] };
