/**
 * A link that transmits one packet at a time, in order, and passes each on after its latency.
 * It loses nothing itself, except its queue in a crash: loss and partitions are faults of the network.
 */
import { setup } from 'xstate';
import { present, recipes, type Carry, type Effects } from '../../src/index.ts';

export interface LinkCosts {
  readonly latencyMicros: number;
  /** `Infinity` makes the link a pure delay, without a queue. */
  readonly bytesPerMicro: number;
  /** Copying in the controllers at both ends: it delays a packet, and does not occupy the line. */
  readonly controllerMicrosPerByte: number;
}

type LinkEvent = Carry | { type: 'transmitted' };

interface LinkContext {
  costs: LinkCosts;
  queue: { packet: number; bytes: number }[];
  /** When the last packet leaves the far controller, which a smaller one may not overtake. */
  clearAt: number;
}

const { action, guard } = recipes<LinkContext, LinkEvent>();

function passOn(context: LinkContext, io: Effects<LinkEvent>, packet: number, bytes: number): void {
  const { latencyMicros, controllerMicrosPerByte } = context.costs;
  const controllerMicros = Math.max(bytes * controllerMicrosPerByte, context.clearAt - io.elapsed);
  context.clearAt = io.elapsed + controllerMicros;
  io.count('link.bytes', bytes);
  io.forward(packet, latencyMicros + controllerMicros);
}

export const link = setup({
  types: {} as { context: LinkContext; events: LinkEvent; input: LinkCosts },
  guards: {
    packetWaits: guard((context) => context.queue.length > 0),
    isPureDelay: guard((context) => context.costs.bytesPerMicro === Infinity),
  },
  actions: {
    enqueue: action<'carry'>((context, { packet, cost }) => {
      context.queue.push({ packet, bytes: cost });
    }),
    transmit: action(({ queue, costs }, _event, io) => {
      io.level('link.busy', 1);
      io.after(present(queue[0], 'a packet').bytes / costs.bytesPerMicro, { type: 'transmitted' });
    }),
    propagate: action((context, _event, io) => {
      const { packet, bytes } = present(context.queue.shift(), 'a packet');
      io.level('link.busy', 0);
      passOn(context, io, packet, bytes);
    }),
    delay: action<'carry'>((context, { packet, cost }, io) => passOn(context, io, packet, cost)),
  },
}).createMachine({
  id: 'link',
  context: ({ input }) => ({ costs: input, queue: [], clearAt: 0 }),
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
  on: { carry: [{ guard: 'isPureDelay', actions: 'delay' }, { actions: 'enqueue' }] },
});
