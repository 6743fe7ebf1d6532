/** The transaction manager of Gray and Lamport, "Consensus on Transaction Commit". */
import { setup } from 'xstate';
import { recipes, type Address } from '../../src/index.ts';
import type { Decision, Vote } from './manager.ts';

interface Transaction {
  readonly managers: readonly Address[];
}

interface CoordinatorContext {
  transaction: Transaction;
  prepared: Set<Address>;
}

type CoordinatorEvent = Vote | { type: 'decide' } | { type: 'giveUp' };

export const coordinatorRecipes = recipes<CoordinatorContext, CoordinatorEvent, Decision>();
const { action, guard } = coordinatorRecipes;

function announce(decision: Decision): ReturnType<typeof action> {
  return action(({ transaction }, _event, io) => {
    for (const address of transaction.managers) io.send(address, decision);
  });
}

/** May abort at any time, and may commit once it has noted that every manager is prepared. */
export const coordinator = setup({
  types: {} as { context: CoordinatorContext; events: CoordinatorEvent; input: Transaction },
  guards: {
    allPrepared: guard(({ transaction, prepared }) => prepared.size === transaction.managers.length),
  },
  actions: {
    noteVote: action(({ prepared }, _event, io) => void prepared.add(io.sender)),
    announceCommit: announce({ type: 'commit' }),
    announceAbort: announce({ type: 'abort' }),
  },
}).createMachine({
  id: 'coordinator',
  context: ({ input }) => ({ transaction: input, prepared: new Set() }),
  initial: 'undecided',
  states: {
    undecided: {
      on: {
        prepared: { actions: 'noteVote' },
        decide: { guard: 'allPrepared', target: 'committed' },
        giveUp: 'aborted',
      },
    },
    committed: { entry: 'announceCommit' },
    aborted: { entry: 'announceAbort' },
  },
});
