/** A resource manager, after Gray and Lamport, "Consensus on Transaction Commit". */
import { setup } from 'xstate';
import { recipes, type Address } from '../../src/index.ts';

export type Decision = { type: 'commit' } | { type: 'abort' };
export type Vote = { type: 'prepared' };
type ManagerEvent = Decision | { type: 'prepare' } | { type: 'giveUp' };

interface ManagerContext {
  coordinator: Address;
}

const { action } = recipes<ManagerContext, ManagerEvent, Vote>();

/** While it works it may prepare, or abort and tell nobody. It adopts whatever decision it hears. */
export const manager = setup({
  types: {} as { context: ManagerContext; events: ManagerEvent; input: ManagerContext },
  actions: {
    vote: action(({ coordinator }, _event, io) => io.send(coordinator, { type: 'prepared' })),
  },
}).createMachine({
  id: 'manager',
  context: ({ input }) => input,
  initial: 'working',
  states: {
    working: { on: { prepare: { target: 'prepared', actions: 'vote' }, giveUp: 'aborted' } },
    prepared: {},
    committed: {},
    aborted: {},
  },
  on: { commit: '.committed', abort: '.aborted' },
});
