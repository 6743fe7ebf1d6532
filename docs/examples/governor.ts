// Every GMS node gets a child that pauses its program while it thrashes. The shipped invariants still hold:
//   swapmeet check governor.ts
import { present, sometimes } from 'swapmeet';
import { gmsSpec, node } from 'swapmeet/gms';
import { createMachine, enqueueActions, sendParent } from 'xstate';

const governor = createMachine({
  id: 'governor',
  // A pause outlives a crash, and the child does not. Without this line the check finds a node that never goes on.
  entry: sendParent({ type: 'busy' }),
  initial: 'calm',
  states: {
    calm: { on: { evicted: 'wary' } },
    wary: { on: { evicted: 'holding' }, after: { 20: 'calm' } },
    holding: {
      tags: 'paused',
      entry: sendParent({ type: 'idle' }),
      after: { 5: { target: 'calm', actions: sendParent({ type: 'busy' }) } },
    },
  },
});

// The shipped statechart with an `invoke`, and one shipped action with a message after it.
const { config, implementations } = node;
const parent = createMachine({ ...config, invoke: { id: 'governor', src: governor } }, implementations);
const governed = parent.provide({
  actions: {
    takeOldest: enqueueActions(({ enqueue }) => {
      enqueue(present(implementations.actions.takeOldest, 'takeOldest'));
      enqueue.sendTo('governor', { type: 'evicted' });
    }),
  },
});

export default gmsSpec({
  name: 'governed',
  machines: { node: governed as typeof node },
  properties: (shipped) => [
    ...shipped,
    sometimes('a node is paused', (world) => world.all(governor).some((each) => each.hasTag('paused'))),
  ],
});
