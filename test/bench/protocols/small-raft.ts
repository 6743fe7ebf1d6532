// Three nodes of Ongaro and Ousterhout's "In Search of an Understandable Consensus Algorithm", without no-op entries.
import { actor, defineScenario, monitor, recipes } from 'swapmeet';
import { setup } from 'xstate';
import { z } from 'zod';

export const bugs = [
  'commit-old-term', // Figure 8: a leader commits an entry of an earlier term by counting its replicas
] as const;
type Bug = (typeof bugs)[number] | 'none';

/** A log holds only each entry's term, which with its index tells it from any other. */
type Durable = { term: number; votedFor: string | null; log: number[] };
type Context = Durable & {
  committed: number;
  beats: number;
  next: Record<string, number>;
  match: Record<string, number>;
};
type Message = { term: number } & (
  | { type: 'requestVote'; length: number; lastTerm: number }
  | { type: 'vote' }
  | { type: 'append'; from: number; previousTerm: number; entries: number[]; committed: number }
  | { type: 'appended'; ok: boolean; length: number }
);
type Event = Message | { type: 'timeout' | 'heartbeat' | 'write' };
type Note = { type: 'elected' | 'committed'; term: number; log: number[] };
type Bounds = { terms: number; entries: number; heartbeats: number };

const NODES = ['n1', 'n2', 'n3'];
const peersOf = (self: string) => NODES.filter((node) => node !== self);
const { action, guard } = recipes<Context, Event>();

function nodeMachine(bug: Bug, bounds: Bounds) {
  return setup({
    types: {} as { context: Context; events: Event; input: Durable },
    guards: {
      mayStand: guard(({ term }) => term < bounds.terms),
      mayWrite: guard(({ log }) => log.length < bounds.entries),
      mayBeat: guard(({ beats, log }) => log.length > 0 && beats < bounds.heartbeats),
      isNewer: guard<Message['type']>(({ term }, event) => event.term > term),
      isCurrent: guard<Message['type']>(({ term }, event) => event.term === term),
      isNotOlder: guard<Message['type']>(({ term }, event) => event.term >= term),
    },
    actions: {
      adoptTerm: action<Message['type']>((context, { term }) => {
        if (term > context.term) Object.assign(context, { term, votedFor: null });
      }),
      stand: action((context, _event, io) => {
        const { log } = context;
        const term = ++context.term;
        context.votedFor = io.self;
        for (const peer of peersOf(io.self))
          io.send(peer, { type: 'requestVote', term, length: log.length, lastTerm: log.at(-1) ?? 0 });
      }),
      vote: action<'requestVote'>((context, { term, length, lastTerm }, io) => {
        const lead = lastTerm - (context.log.at(-1) ?? 0) || length - context.log.length;
        if (lead < 0 || (context.votedFor ?? io.sender) !== io.sender) return;
        context.votedFor = io.sender;
        io.send(io.sender, { type: 'vote', term });
      }),
      lead: action((context, _event, io) => {
        for (const peer of peersOf(io.self))
          [context.next[peer], context.match[peer]] = [context.log.length, 0];
        io.note<Note>({ type: 'elected', term: context.term, log: context.log });
      }),
      resign: action((context) => void Object.assign(context, { beats: 0, next: {}, match: {} })),
      write: action(({ log, term }) => void log.push(term)),
      replicate: action((context, _event, io) => {
        const { term, log, committed, next } = context;
        context.beats++;
        for (const [peer, from] of Object.entries(next)) {
          const previousTerm = log[from - 1] ?? 0;
          io.send(peer, { type: 'append', term, from, previousTerm, entries: log.slice(from), committed });
        }
      }),
      append: action<'append'>((context, { term, from, previousTerm, entries, committed }, io) => {
        const { log } = context;
        if ((log[from - 1] ?? 0) !== previousTerm)
          return io.send(io.sender, { type: 'appended', term, ok: false, length: from - 1 });
        const length = from + entries.length;
        if (entries.some((entry, index) => log[from + index] !== entry))
          log.splice(from, Infinity, ...entries);
        if (Math.min(committed, length) > context.committed) {
          context.committed = Math.min(committed, length);
          io.note<Note>({ type: 'committed', term, log: log.slice(0, context.committed) });
        }
        io.send(io.sender, { type: 'appended', term, ok: true, length });
      }),
      tally: action<'appended'>((context, { term, ok, length }, io) => {
        const { log, next, match } = context;
        if (ok) match[io.sender] = Math.max(match[io.sender]!, length);
        next[io.sender] = Math.max(match[io.sender]!, length);
        // One follower and the leader are a majority.
        if (!ok || length <= context.committed) return;
        if (log[length - 1] !== term && bug !== 'commit-old-term') return;
        context.committed = length;
        io.note<Note>({ type: 'committed', term, log: log.slice(0, length) });
      }),
    },
  }).createMachine({
    id: 'node',
    context: ({ input }) => ({ ...input, committed: 0, beats: 0, next: {}, match: {} }),
    initial: 'follower',
    states: {
      follower: { on: { timeout: { guard: 'mayStand', target: 'candidate', actions: 'stand' } } },
      candidate: {
        on: {
          timeout: { guard: 'mayStand', actions: 'stand' },
          vote: { guard: 'isCurrent', target: 'leader' },
        },
      },
      leader: {
        entry: 'lead',
        exit: 'resign',
        on: {
          write: { guard: 'mayWrite', actions: 'write' },
          heartbeat: { guard: 'mayBeat', actions: 'replicate' },
          appended: { guard: 'isCurrent', actions: 'tally' },
        },
      },
    },
    on: {
      requestVote: [
        { guard: 'isNewer', target: '.follower', actions: ['adoptTerm', 'vote'] },
        { guard: 'isCurrent', actions: 'vote' },
      ],
      append: { guard: 'isNotOlder', target: '.follower', actions: ['adoptTerm', 'append'] },
    },
  });
}

const committedStays = monitor<Note, { commits: Note[] }>(
  'a committed entry is never lost or contradicted',
  ({ by, note }, _world, { commits }) => {
    for (const { term, log } of commits) {
      if (
        note.type === 'elected' &&
        note.term > term &&
        log.some((entry, index) => note.log[index] !== entry)
      )
        return `${by} leads term ${note.term} with [${note.log}], though [${log}] was committed in term ${term}`;
      if (note.type === 'committed' && log.some((entry, index) => (note.log[index] ?? entry) !== entry))
        return `${by} commits [${note.log}], though [${log}] was committed`;
    }
    if (note.type === 'committed') commits.push({ ...note, log: [...note.log] });
    return true;
  },
  { commits: [] },
);

export default defineScenario({
  name: 'small-raft',
  parameters: {
    bug: z
      .enum(['none', ...bugs])
      .default('none')
      .describe('The mistake to make'),
    terms: z.int().min(1).default(6).describe('The highest term'),
    entries: z.int().min(1).default(2).describe('The longest log'),
    heartbeats: z.int().min(1).default(3).describe('How many a leader may send in its term'),
  },
  system({ bug, ...bounds }) {
    const node = actor(nodeMachine(bug, bounds), {
      input: { term: 0, votedFor: null, log: [] },
      recover: ({ term, votedFor, log }) => ({ term, votedFor, log }),
      spontaneous: [{ type: 'timeout' }, { type: 'heartbeat' }, { type: 'write' }],
    });
    return {
      actors: Object.fromEntries(NODES.map((address) => [address, node])),
      network: { latencyMicros: 200, lossy: true },
      explore: { faults: ['crash', 'restart'] },
      properties: [committedStays],
    };
  },
});
