/**
 * A disk that serves requests in order, and stores a version for each block (0 until it is written).
 * Fault model: a write is atomic and durable once it completes; a crash loses the queue; it may turn slow.
 */
import { setup } from 'xstate';
import { actor, constant, present, recipes, type ActorSpec, type Address } from '../../src/index.ts';

export interface DiskCosts {
  /** For the block after the one accessed last. */
  readonly sequentialMicros: number;
  readonly randomMicros: number;
}

/** `tag` is the client's own, and comes back in the reply. */
export type DiskRequest =
  | { type: 'diskRead'; block: number; tag: number }
  | { type: 'diskWrite'; block: number; tag: number; version: number };
export interface DiskReply {
  type: 'diskReadDone' | 'diskWriteDone';
  block: number;
  tag: number;
  version: number;
}
export interface StoredNote {
  type: 'stored';
  block: number;
  version: number;
}
type DiskEvent = DiskRequest | { type: 'transferred' };

interface DiskInput {
  costs: DiskCosts;
  versions: Map<number, number>;
}

interface DiskContext extends DiskInput {
  queue: { client: Address; block: number; tag: number; version: number | undefined }[];
  /** The block that it could reach without a seek. */
  underHead: number;
}

const { action, guard } = recipes<DiskContext, DiskEvent, DiskReply>();

export const disk = setup({
  types: {} as { context: DiskContext; events: DiskEvent; input: DiskInput },
  guards: { requestWaits: guard((context) => context.queue.length > 0) },
  actions: {
    enqueue: action<'diskRead' | 'diskWrite'>((context, event, io) => {
      const version = event.type === 'diskWrite' ? event.version : undefined;
      context.queue.push({ client: io.sender, block: event.block, tag: event.tag, version });
    }),
    startTransfer: action((context, _event, io) => {
      const { block } = present(context.queue[0], 'a request');
      const { sequentialMicros, randomMicros } = context.costs;
      io.level('disk.busy', 1);
      io.after(block === context.underHead ? sequentialMicros : randomMicros, { type: 'transferred' });
      // Where seeks cost nothing, the head's place would only multiply the states of a search.
      if (sequentialMicros !== randomMicros) context.underHead = block + 1;
    }),
    finishTransfer: action((context, _event, io) => {
      const { client, block, tag, version } = present(context.queue.shift(), 'a request');
      io.level('disk.busy', 0);
      if (version === undefined) {
        io.send(client, { type: 'diskReadDone', block, tag, version: context.versions.get(block) ?? 0 });
        return;
      }
      context.versions.set(block, version);
      io.note<StoredNote>({ type: 'stored', block, version });
      io.send(client, { type: 'diskWriteDone', block, tag, version });
    }),
  },
}).createMachine({
  id: 'disk',
  tags: 'hardware',
  context: ({ input: { costs, versions } }) => ({ costs, versions, queue: [], underHead: -1 }),
  initial: 'idle',
  states: {
    idle: {
      always: { guard: 'requestWaits', target: 'transferring' },
    },
    transferring: {
      entry: 'startTransfer',
      on: { transferred: { target: 'idle', actions: 'finishTransfer' } },
    },
  },
  on: { diskRead: { actions: 'enqueue' }, diskWrite: { actions: 'enqueue' } },
});

/** A disk on `host` whose blocks outlive a crash. */
export function diskActor(host: string, costs: DiskCosts, machine = disk): ActorSpec {
  return actor(machine, {
    host,
    input: { costs: constant(costs), versions: new Map() },
    recover: (context) => ({ costs: context.costs, versions: context.versions }),
  });
}
