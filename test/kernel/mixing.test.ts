import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assign, createMachine, enqueueActions, raise } from 'xstate';
import { actor, recipes, Simulation } from '../../src/index.ts';
import { Audit } from '../../src/kernel/rules/audit.ts';
import { cases } from '../support/cases.ts';
import { executors } from './machines.ts';

const { numRuns, seed, timeoutMillis } = cases(400);
const { action } = recipes();
const grow = (context) => context.b.list.push(2);

/** Recipes that reach the context in different ways, and XState's actions that share parts of it, or bring in `shared`. */
const partsWith = (shared) => ({
  byName: action((context) => context.a.list.push(1)),
  byHelper: action((context) => grow(context)),
  byPattern: action(({ b }) => b.list.pop()),
  byIndex: action((context) => context[context.seen.length % 2 ? 'a' : 'b'].list.push(3)),
  swap: action((context) => void ([context.a, context.b] = [context.b, context.a])),
  measure: action((context) => void (context.seen += context.a.list.length)),
  bring: assign({ a: shared }),
  bringPart: assign(() => ({ b: { list: shared.list } })),
  look: assign({
    seen: ({ context }) => `${context.seen} ${context.a.list}/${context.b.list}/${shared.list}`,
  }),
  raise: raise(({ context }) => ({ type: 'told', list: context.b.list })),
  enqueue: enqueueActions(({ context, enqueue }) => {
    enqueue('byName');
    enqueue.assign({ seen: ({ context: { seen } }) => `${seen} was ${context.a.list}` });
  }),
  enqueueRaise: enqueueActions(({ context, enqueue }) =>
    enqueue.raise({ type: 'told', list: context.a.list }),
  ),
  hear: assign({ seen: ({ context, event }) => `${context.seen} told ${event.list}` }),
});

const names = fc.array(fc.constantFrom(...Object.keys(partsWith({}))), { maxLength: 5 });

function contextsAfter([entry, ...later], executor) {
  const shared = { list: [9] };
  const states = later.map((actions, at) => [`s${at}`, { after: { 1: { target: `s${at + 1}`, actions } } }]);
  const machine = createMachine(
    {
      context: { a: { list: [] }, b: { list: [0] }, seen: '' },
      entry,
      initial: 's0',
      states: { ...Object.fromEntries(states), [`s${later.length}`]: {} },
      on: { told: { actions: 'hear' } },
    },
    { actions: partsWith(shared) },
  );
  // A run in which an object is in the context twice breaks a rule, but must still be the same on both.
  const audit = new Audit('record');
  const { world } = new Simulation(
    { actors: { x: actor(machine), y: actor(machine) } },
    { executor, audit },
  ).run();
  return [world.actor('x').context, world.actor('y').context, shared];
}

test(
  "both executors do the same where recipes and XState's actions share objects",
  () => {
    const agree = (lists) => {
      const [fast, reference] = executors.map((executor) => contextsAfter(lists, executor));
      expect(fast).toEqual(reference);
    };
    fc.assert(fc.property(fc.array(names, { minLength: 2, maxLength: 4 }), agree), { seed, numRuns });
  },
  timeoutMillis,
);
