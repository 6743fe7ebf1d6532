// Single-decree Paxos, after Lamport's "Paxos Made Simple", with retries and acceptors that crash.
import { actor, always, defineScenario, recipes } from 'swapmeet';
import { setup } from 'xstate';
import { z } from 'zod';

export const bugs = [
  'last-promise', // adopts the value of the last promise that has one
  'lowest-promise', // adopts the value with the lowest ballot
  'accept-keeps-promise', // an acceptor does not raise its promise when it accepts
  'stale-promises', // counts promises that answer an earlier ballot
  'forgotten-promise', // an acceptor's promise does not survive a crash
] as const;
type Bug = (typeof bugs)[number] | 'none';

type Proposal = { ballot: number; value: string };
type Event =
  | { type: 'retry' | 'decided' }
  | { type: 'prepare'; ballot: number }
  | { type: 'promise'; ballot: number; accepted: Proposal | null }
  | ({ type: 'accept' | 'accepted' } & Proposal);

const ACCEPTORS = ['a1', 'a2', 'a3'];
const QUORUM = 2;

function proposerMachine(bug: Bug, proposers: string[], attempts: number) {
  type Context = { attempt: number; ballot: number; promised: string[]; adopted: Proposal | null };
  const { action, guard } = recipes<Context, Event>();
  const prefers = (offered: Proposal, adopted: Proposal) =>
    bug === 'last-promise' ||
    (bug === 'lowest-promise' ? offered.ballot < adopted.ballot : offered.ballot > adopted.ballot);
  return setup({
    types: {} as { context: Context; events: Event },
    guards: {
      mayRetry: guard(({ attempt }) => attempt < attempts),
      isCurrent: guard<'promise'>(({ ballot }, event) => bug === 'stale-promises' || event.ballot === ballot),
      hasQuorum: guard(({ promised }) => promised.length >= QUORUM),
    },
    actions: {
      backOff: action((_context, _event, io) => io.after(1000 + 2000 * io.fraction(), { type: 'retry' })),
      prepare: action((context, _event, io) => {
        context.ballot = context.attempt++ * proposers.length + proposers.indexOf(io.self) + 1;
        context.promised = [];
        context.adopted = null;
        for (const to of ACCEPTORS) io.send(to, { type: 'prepare', ballot: context.ballot });
      }),
      count: action<'promise'>((context, { accepted }, io) => {
        if (!context.promised.includes(io.sender)) context.promised.push(io.sender);
        if (accepted && (!context.adopted || prefers(accepted, context.adopted))) context.adopted = accepted;
      }),
      propose: action(({ ballot, adopted }, _event, io) => {
        for (const to of ACCEPTORS) io.send(to, { type: 'accept', ballot, value: adopted?.value ?? io.self });
      }),
    },
  }).createMachine({
    id: 'proposer',
    context: { attempt: 0, ballot: 0, promised: [], adopted: null },
    initial: 'idle',
    states: {
      idle: { entry: 'backOff' },
      preparing: {
        on: { promise: { guard: 'isCurrent', actions: 'count' } },
        always: { guard: 'hasQuorum', target: 'proposing' },
      },
      proposing: { entry: 'propose' },
      done: { type: 'final' },
    },
    on: {
      retry: { guard: 'mayRetry', target: '.preparing', actions: ['prepare', 'backOff'] },
      decided: '.done',
    },
  });
}

type Durable = { promised: number; accepted: Proposal | null };

function acceptorMachine(bug: Bug) {
  const { action, guard } = recipes<Durable, Event>();
  return setup({
    types: {} as { context: Durable; events: Event; input: Durable },
    guards: {
      isHigher: guard<'prepare'>(({ promised }, { ballot }) => ballot > promised),
      isAllowed: guard<'accept'>(({ promised }, { ballot }) => ballot >= promised),
    },
    actions: {
      promise: action<'prepare'>((context, { ballot }, io) => {
        context.promised = ballot;
        io.send(io.sender, { type: 'promise', ballot, accepted: context.accepted });
      }),
      accept: action<'accept'>((context, { ballot, value }, io) => {
        if (bug !== 'accept-keeps-promise') context.promised = ballot;
        context.accepted = { ballot, value };
        io.send('learner', { type: 'accepted', ballot, value });
      }),
    },
  }).createMachine({
    id: 'acceptor',
    context: ({ input }) => input,
    on: {
      prepare: { guard: 'isHigher', actions: 'promise' },
      accept: { guard: 'isAllowed', actions: 'accept' },
    },
  });
}

function learnerMachine(proposers: string[]) {
  type Context = { votes: Record<number, string[]>; chosen: string[] };
  const { action } = recipes<Context, Event>();
  return setup({
    types: {} as { context: Context; events: Event },
    actions: {
      tally: action<'accepted'>(({ votes, chosen }, { ballot, value }, io) => {
        const voters = [...new Set([...(votes[ballot] ?? []), io.sender])].sort();
        votes[ballot] = voters;
        if (voters.length < QUORUM || chosen.includes(value)) return;
        chosen.push(value);
        for (const to of proposers) io.send(to, { type: 'decided' });
      }),
    },
  }).createMachine({
    id: 'learner',
    context: { votes: {}, chosen: [] },
    on: { accepted: { actions: 'tally' } },
  });
}

export default defineScenario({
  name: 'paxos',
  parameters: {
    bug: z
      .enum(['none', ...bugs])
      .default('none')
      .describe('The mistake to make'),
    proposers: z.int().min(1).default(2).describe('How many propose, each its own name'),
    attempts: z.int().min(1).default(3).describe('How many ballots each may start'),
  },
  system({ bug, proposers: count, attempts }) {
    const proposers = Array.from({ length: count }, (_, index) => `p${index + 1}`);
    const proposer = actor(proposerMachine(bug, proposers, attempts));
    const acceptor = actor(acceptorMachine(bug), {
      input: { promised: 0, accepted: null },
      recover: ({ promised, accepted }) => ({
        promised: bug === 'forgotten-promise' ? (accepted?.ballot ?? 0) : promised,
        accepted,
      }),
    });
    const learner = learnerMachine(proposers);
    return {
      actors: {
        ...Object.fromEntries(proposers.map((address) => [address, proposer])),
        ...Object.fromEntries(ACCEPTORS.map((address) => [address, acceptor])),
        learner: actor(learner),
      },
      network: { latencyMicros: 200, lossy: true },
      explore: { faults: ['crash', 'restart'], hosts: ACCEPTORS, maxFaults: 2 },
      properties: [
        always('one value is chosen', (world) => {
          const { chosen } = world.actor('learner', learner).context;
          return chosen.length <= 1 || `${chosen.join(' and ')} are both chosen`;
        }),
      ],
    };
  },
});
