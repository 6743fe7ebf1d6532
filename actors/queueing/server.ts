import { setup } from 'xstate';
import { present, recipes, type Address } from '../../src/index.ts';

/** A `put` takes as long to serve as a `request`, and nobody waits for it. */
export type ServerRequest = { type: 'request' } | { type: 'put' };
type ServerEvent = ServerRequest | { type: 'served' };

interface ServerContext {
  serviceMicros: number;
  queue: (Address | null)[];
}

const { action, guard } = recipes<ServerContext, ServerEvent, { type: 'reply' }>();

/** Serves first come first served, in exponential times. */
export const server = setup({
  types: {} as { context: ServerContext; events: ServerEvent; input: { serviceMicros: number } },
  guards: { requestWaits: guard((context) => context.queue.length > 0) },
  actions: {
    enqueue: action((context, event, io) => {
      context.queue.push(event.type === 'request' ? io.sender : null);
    }),
    serve: action((context, _event, io) =>
      io.after(io.exponential(context.serviceMicros), { type: 'served' }),
    ),
    reply: action((context, _event, io) => {
      const client = present(context.queue.shift(), 'a request');
      if (client !== null) io.send(client, { type: 'reply' });
    }),
  },
}).createMachine({
  id: 'server',
  context: ({ input }) => ({ serviceMicros: input.serviceMicros, queue: [] }),
  initial: 'idle',
  states: {
    idle: { always: { guard: 'requestWaits', target: 'serving' } },
    serving: { entry: 'serve', on: { served: { target: 'idle', actions: 'reply' } } },
  },
  on: { request: { actions: 'enqueue' }, put: { actions: 'enqueue' } },
});

/** Also counts `busyMicros`, the service that it has begun. */
export const meteredServer = server.provide({
  actions: {
    serve: action((context, _event, io) => {
      const micros = io.exponential(context.serviceMicros);
      io.count('busyMicros', micros);
      io.after(micros, { type: 'served' });
    }),
  },
});
