/**
 * The remote load daemon of Kyrimis's section 3.2. It broadcasts its machine's load average, to one decimal,
 * once a period. It leaves out a broadcast that would repeat the last, and sleeps while the load stands still.
 */
import { setup } from 'xstate';
import type { Address } from '../../src/index.ts';
import { loadAverage, type RunQueue } from '../hardware/index.ts';
import { placementRecipes, type Heard } from './messages.ts';
import { untilTurn, type Site } from './site.ts';

type RldEvent = Heard<'runQueue' | 'consult'> | { type: 'turn' };

interface RldInput {
  site: Site;
  /** Outlives a crash, so that a machine that comes back corrects what the others believe. */
  announced: number;
}

interface RldContext extends RldInput {
  queue: RunQueue;
  /** Who was told that the load is calm. */
  sleeper: { address: Address; above: number } | undefined;
}

function loadAt({ site, queue }: RldContext, nowMicros: number): number {
  return Math.round(loadAverage(queue, nowMicros, site.cluster.loadWindowMicros) * 10) / 10;
}

export const rldRecipes = placementRecipes<RldContext, RldEvent>();
const { action, guard } = rldRecipes;

export const rld = setup({
  types: {} as { context: RldContext; events: RldEvent; input: RldInput },
  guards: {
    // The average tends to the queue's length, so once it reads the same it stays there.
    loadWillChange: guard(({ queue, announced }) => queue.length !== announced),
  },
  actions: {
    rememberQueue: action<'runQueue'>((context, { length, average, sinceMicros }) => {
      context.queue = { length, average, sinceMicros };
    }),
    wakeSleeper: action((context, _event, io) => {
      if (!context.sleeper || context.queue.length <= context.sleeper.above) return;
      io.send(context.sleeper.address, { type: 'stirred' });
      context.sleeper = undefined;
    }),
    // Patient, since a period outlasts any message: otherwise a search would pile up broadcasts.
    awaitTurn: action(({ site }, _event, io) => {
      io.after(
        untilTurn(site, site.cluster.broadcastPeriodMicros, io.now),
        { type: 'turn' },
        { patient: true },
      );
    }),
    broadcast: action((context, _event, io) => {
      const { cluster, index } = context.site;
      const load = loadAt(context, io.now);
      if (load === context.announced) return;
      context.announced = load;
      io.count('broadcasts');
      for (const table of cluster.tables) io.send(table, { type: 'load', machine: index, load });
    }),
    advise: action<'consult'>((context, { tag, above = -1 }, io) => {
      const { table, index } = context.site;
      const load = loadAt(context, io.now);
      if (load > above) io.send(table, { type: 'leastLoaded', tag, load, machine: index, client: io.sender });
      else if (context.queue.length <= above) {
        context.sleeper = { address: io.sender, above };
        io.send(io.sender, { type: 'calm' });
      }
    }),
  },
}).createMachine({
  id: 'rld',
  context: ({ input }) => ({
    ...input,
    queue: { length: 0, average: 0, sinceMicros: 0 },
    sleeper: undefined,
  }),
  initial: 'settled',
  states: {
    settled: { always: { guard: 'loadWillChange', target: 'following' } },
    following: {
      entry: 'awaitTurn',
      on: { turn: { target: 'settled', actions: 'broadcast' } },
    },
  },
  on: { runQueue: { actions: ['rememberQueue', 'wakeSleeper'] }, consult: { actions: 'advise' } },
});
