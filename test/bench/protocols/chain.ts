// After van Renesse and Schneider, "Chain Replication for Supporting High Throughput and Availability".
// The master may suspect a healthy server, so it fences the server and waits out its lease before it goes on.
import { actor, defineScenario, monitor, recipes } from 'swapmeet';
import { setup } from 'xstate';
import { z } from 'zod';

export const bugs = [
  'no-resend', // a new successor is not sent the updates that await an acknowledgement
  'resend-newest', // it is sent only the newest of them
  'stale-tail', // the master does not wait out the lease, so a removed tail still serves reads
] as const;
type Bug = (typeof bugs)[number] | 'none';

type Update = { serial: number; value: number };
type Event =
  | { type: 'wantWrite' | 'wantRead' | 'fence' | 'leaseOver' }
  | { type: 'suspect'; server: string }
  | { type: 'configure'; chain: string[] }
  | { type: 'write' | 'written'; value: number }
  | ({ type: 'update' } & Update)
  | { type: 'ack'; serial: number }
  | { type: 'read'; id: number }
  | { type: 'result'; id: number; history: number[] };

const SERVERS = ['s1', 's2', 's3'];

function serverMachine(bug: Bug) {
  type Context = { self: string; chain: string[]; serial: number; history: number[]; unacked: Update[] };
  const { action, guard } = recipes<Context, Event>();
  const neighbour = ({ chain, self }: Context, offset: number) => chain[chain.indexOf(self) + offset];
  type Io = { send(to: string, event: Event): void };
  const commit = (context: Context, { serial, value }: Update, io: Io) => {
    const previous = neighbour(context, -1);
    io.send('client', { type: 'written', value });
    if (previous) io.send(previous, { type: 'ack', serial });
  };
  const apply = (context: Context, update: Update, io: Io) => {
    const next = neighbour(context, 1);
    context.serial = update.serial;
    context.history.push(update.value);
    if (!next) return commit(context, update, io);
    context.unacked.push(update);
    io.send(next, { type: 'update', ...update });
  };
  return setup({
    types: {} as { context: Context; events: Event; input: string },
    guards: {
      isHead: guard((context) => !neighbour(context, -1)),
      isTail: guard((context) => !neighbour(context, 1)),
      isNew: guard<'update'>((context, { serial }) => serial > context.serial),
    },
    actions: {
      order: action<'write'>((context, { value }, io) =>
        apply(context, { serial: context.serial + 1, value }, io),
      ),
      pass: action<'update'>((context, { serial, value }, io) => apply(context, { serial, value }, io)),
      answer: action<'read'>(({ history }, { id }, io) =>
        io.send(io.sender, { type: 'result', id, history }),
      ),
      acknowledge: action<'ack'>((context, { serial }, io) => {
        const previous = neighbour(context, -1);
        context.unacked = context.unacked.filter((update) => update.serial > serial);
        if (previous) io.send(previous, { type: 'ack', serial });
      }),
      configure: action<'configure'>((context, { chain }, io) => {
        const former = neighbour(context, 1);
        context.chain = chain;
        const next = neighbour(context, 1);
        if (!next) for (const update of context.unacked.splice(0)) commit(context, update, io);
        if (!next || next === former || bug === 'no-resend') return;
        for (const update of context.unacked.slice(bug === 'resend-newest' ? -1 : 0))
          io.send(next, { type: 'update', ...update });
      }),
    },
  }).createMachine({
    id: 'server',
    context: ({ input }) => ({ self: input, chain: [...SERVERS], serial: 0, history: [], unacked: [] }),
    initial: 'serving',
    states: {
      serving: {
        on: {
          write: { guard: 'isHead', actions: 'order' },
          update: { guard: 'isNew', actions: 'pass' },
          read: { guard: 'isTail', actions: 'answer' },
          ack: { actions: 'acknowledge' },
          configure: { actions: 'configure' },
          fence: 'fenced',
        },
      },
      fenced: {},
    },
  });
}

function masterMachine(bug: Bug) {
  type Context = { chain: string[] };
  const { action, guard } = recipes<Context, Event>();
  return setup({
    types: {} as { context: Context; events: Event },
    guards: {
      isSpare: guard<'suspect'>(({ chain }, { server }) => chain.length > 1 && chain.includes(server)),
    },
    actions: {
      fence: action<'suspect'>((context, { server }, io) => {
        context.chain = context.chain.filter((each) => each !== server);
        io.send(server, { type: 'fence' });
        if (bug === 'stale-tail') io.send(io.self, { type: 'leaseOver' });
        else io.after(5000, { type: 'leaseOver' }, { patient: true });
      }),
      announce: action(({ chain }, _event, io) => {
        for (const to of [...chain, 'client']) io.send(to, { type: 'configure', chain });
      }),
    },
  }).createMachine({
    id: 'master',
    context: { chain: [...SERVERS] },
    initial: 'watching',
    states: {
      watching: { on: { suspect: { guard: 'isSpare', target: 'fencing', actions: 'fence' } } },
      fencing: { on: { leaseOver: { target: 'watching', actions: 'announce' } } },
    },
  });
}

function clientMachine(maxWrites: number, maxReads: number) {
  type Context = { chain: string[]; writes: number; reads: number };
  const { action, guard } = recipes<Context, Event>();
  return setup({
    types: {} as { context: Context; events: Event },
    guards: {
      mayWrite: guard(({ writes }) => writes < maxWrites),
      mayRead: guard(({ reads }) => reads < maxReads),
    },
    actions: {
      write: action((context, _event, io) =>
        io.send(context.chain[0]!, { type: 'write', value: ++context.writes }),
      ),
      read: action((context, _event, io) => {
        const request = { type: 'read', id: ++context.reads } as const;
        io.note(request);
        io.send(context.chain.at(-1)!, request);
      }),
      report: action((_context, event, io) => io.note(event)),
      configure: action<'configure'>((context, { chain }) => void (context.chain = chain)),
    },
  }).createMachine({
    id: 'client',
    context: { chain: [...SERVERS], writes: 0, reads: 0 },
    on: {
      wantWrite: { guard: 'mayWrite', actions: 'write' },
      wantRead: { guard: 'mayRead', actions: 'read' },
      written: { actions: 'report' },
      result: { actions: 'report' },
      configure: { actions: 'configure' },
    },
  });
}

/** `known` holds the writes that the client has seen done, and `owed` what was known as each read began. */
type Memory = { known: number[]; longest: number[]; owed: Record<number, number[]> };

const oneHistory = monitor<Event, Memory>(
  'reads see one growing history',
  ({ note }, _world, memory) => {
    const learn = (values: number[]) => (memory.known = [...new Set([...memory.known, ...values])].sort());
    if (note.type === 'written') learn([note.value]);
    if (note.type === 'read') memory.owed[note.id] = [...memory.known];
    if (note.type !== 'result') return true;
    const { id, history } = note;
    const missed = memory.owed[id]!.find((value) => !history.includes(value));
    if (missed) return `read ${id} misses write ${missed}, which was done before it began`;
    if (history.some((value, index) => value !== (memory.longest[index] ?? value)))
      return `one read saw [${memory.longest}] and another [${history}]`;
    if (history.length > memory.longest.length) memory.longest = [...history];
    learn(history);
    return true;
  },
  { known: [], longest: [], owed: {} },
);

export default defineScenario({
  name: 'chain',
  parameters: {
    bug: z
      .enum(['none', ...bugs])
      .default('none')
      .describe('The mistake to make'),
    writes: z.int().min(0).default(3).describe('How many writes the client may start'),
    reads: z.int().min(0).default(3).describe('How many reads'),
  },
  system({ bug, writes, reads }) {
    const server = serverMachine(bug);
    return {
      actors: {
        ...Object.fromEntries(SERVERS.map((input) => [input, actor(server, { input })])),
        master: actor(masterMachine(bug), {
          spontaneous: SERVERS.map((server) => ({ type: 'suspect', server }) as const),
        }),
        client: actor(clientMachine(writes, reads), {
          spontaneous: [{ type: 'wantWrite' }, { type: 'wantRead' }],
        }),
      },
      network: { latencyMicros: 200, order: 'fifo' },
      explore: { faults: ['crash'], hosts: SERVERS },
      properties: [oneHistory],
    };
  },
});
