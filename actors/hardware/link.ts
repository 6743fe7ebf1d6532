/**
 * A link that transmits one packet at a time, in order, and passes each on after its latency.
 * It loses nothing itself, except its queue in a crash: loss and partitions are faults of the network.
 */
import { setup } from 'xstate';
import { present, recipes, type Carry } from '../../src/index.ts';

export interface LinkCosts {
  readonly latencyMicros: number;
  readonly bytesPerMicro: number;
  /** Copying in the controllers at both ends: it delays a packet, and does not hold up the next. */
  readonly controllerMicrosPerByte: number;
}

type LinkEvent = Carry | { type: 'transmitted' };

interface LinkContext {
  costs: LinkCosts;
  queue: { packet: number; bytes: number }[];
}

const { action, guard } = recipes<LinkContext, LinkEvent>();

export const link = setup({
  types: {} as { context: LinkContext; events: LinkEvent; input: LinkCosts },
  guards: { packetWaits: guard((context) => context.queue.length > 0) },
  actions: {
    enqueue: action<'carry'>((context, { packet, cost }) => {
      context.queue.push({ packet, bytes: cost });
    }),
    transmit: action(({ queue, costs }, _event, io) => {
      io.level('link.busy', 1);
      io.after(present(queue[0], 'a packet').bytes / costs.bytesPerMicro, { type: 'transmitted' });
    }),
    propagate: action(({ queue, costs }, _event, io) => {
      const { packet, bytes } = present(queue.shift(), 'a packet');
      io.level('link.busy', 0);
      io.count('link.bytes', bytes);
      io.forward(packet, costs.latencyMicros + bytes * costs.controllerMicrosPerByte);
    }),
  },
}).createMachine({
  id: 'link',
  context: ({ input }) => ({ costs: input, queue: [] }),
  initial: 'idle',
  states: {
    idle: {
      always: { guard: 'packetWaits', target: 'transmitting' },
    },
    transmitting: {
      entry: 'transmit',
      on: { transmitted: { target: 'idle', actions: 'propagate' } },
    },
  },
  on: { carry: { actions: 'enqueue' } },
});
