/**
 * A server of Ongaro and Ousterhout, "In Search of an Understandable Consensus Algorithm". It replicates a register,
 * and reads go through the log too. The leader changes the membership one server at a time. There are no snapshots.
 */
import { setup } from 'xstate';
import { booted, type Durable, type Server } from './context.ts';
import { electionActions, electionGuards } from './election.ts';
import { membershipActions, membershipGuards } from './membership.ts';
import type { RaftEvent } from './messages.ts';
import { followerActions, leaderActions, replicationGuards } from './replication.ts';

const stepDown = { guard: 'isNewer', target: '#server.follower', actions: 'adoptTerm' } as const;

export const server = setup({
  types: {} as { context: Server; events: RaftEvent; input: Durable },
  guards: { ...electionGuards, ...replicationGuards, ...membershipGuards },
  actions: { ...electionActions, ...followerActions, ...leaderActions, ...membershipActions },
}).createMachine({
  id: 'server',
  context: ({ input }) => booted(input),
  entry: 'awaitLeader',
  initial: 'follower',
  states: {
    follower: {},
    candidate: {
      entry: 'campaign',
      exit: 'discardVotes',
      always: { guard: 'hasMajority', target: 'leader' },
      on: { vote: { guard: 'isVoteOfThisTerm', actions: 'countVote' } },
    },
    leader: {
      entry: ['takeOffice', 'proposeNothing', 'advanceCommit', 'awaitHeartbeat'],
      exit: ['leaveOffice', 'awaitLeader'],
      initial: 'new',
      states: {
        new: { always: { guard: 'hasCommittedInTerm', target: 'steady' } },
        steady: {
          always: { guard: 'isChanging', target: 'changing' },
          on: {
            add: { guard: 'mayAdd', actions: ['proposeMembers', 'advanceCommit'] },
            remove: { guard: 'mayRemove', actions: ['proposeMembers', 'advanceCommit'] },
          },
        },
        changing: {
          always: [
            { guard: 'wasRemoved', target: '#server.follower' },
            { guard: 'isUnchanging', target: 'steady' },
          ],
        },
      },
      on: {
        heartbeat: { actions: ['sendHeartbeats', 'awaitHeartbeat'] },
        request: { actions: ['proposeCall', 'advanceCommit'] },
        appended: { guard: 'isOfThisTerm', actions: ['noteMatch', 'advanceCommit'] },
        refused: { guard: 'isOfThisTerm', actions: 'backOff' },
      },
    },
  },
  on: {
    timeout: [
      { guard: 'mayStand', target: '.candidate', actions: ['forgetLeader', 'awaitLeader'] },
      { actions: 'forgetLeader' },
    ],
    requestVote: [
      { guard: 'isDisruptive' },
      { ...stepDown, actions: ['adoptTerm', 'answerCandidate'] },
      { actions: 'answerCandidate' },
    ],
    append: [
      { guard: 'isStale', actions: 'refuse' },
      {
        guard: 'lacksPrevious',
        target: '.follower',
        actions: ['adoptTerm', 'followSender', 'awaitLeader', 'refuse'],
      },
      {
        target: '.follower',
        actions: ['adoptTerm', 'followSender', 'awaitLeader', 'storeEntries', 'acknowledge'],
      },
    ],
    vote: stepDown,
    refused: stepDown,
    request: { actions: 'redirect' },
  },
});
