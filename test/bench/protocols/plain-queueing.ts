/** The model of `queueing` in plain XState, which has no chance and no metrics: each machine keeps a generator and its counts. */
import { assign, createMachine, sendTo } from 'xstate';
import { actor, constant } from 'swapmeet';

/** Marsaglia, "Xorshift RNGs". */
function next(seed) {
  seed ^= seed << 13;
  seed ^= seed >>> 17;
  return seed ^ (seed << 5);
}

const fraction = (seed) => (seed >>> 0) / 2 ** 32;
const draw = assign({ seed: ({ context }) => next(context.seed) });
const exponential = ({ context }) => -context.settings.meanMillis * Math.log(fraction(context.seed));

const client = createMachine(
  {
    id: 'client',
    context: ({ input }) => ({ ...input, requests: 0 }),
    initial: 'thinking',
    states: {
      thinking: { entry: draw, after: { think: 'waiting' } },
      waiting: {
        entry: sendTo(
          ({ context: { seed, settings }, system }) =>
            system.get(settings.servers[(seed & 0xffff) % settings.servers.length]),
          ({ self }) => ({ type: 'request', from: self }),
        ),
        on: {
          reply: { target: 'thinking', actions: assign({ requests: ({ context }) => context.requests + 1 }) },
        },
      },
    },
  },
  { delays: { think: exponential } },
);

const server = createMachine(
  {
    id: 'server',
    context: ({ input }) => ({ ...input, queue: [] }),
    initial: 'idle',
    states: {
      idle: { always: { guard: ({ context }) => context.queue.length > 0, target: 'serving' } },
      serving: {
        entry: draw,
        after: {
          serve: {
            target: 'idle',
            actions: [
              sendTo(({ context }) => context.queue[0], { type: 'reply' }),
              assign({ queue: ({ context }) => context.queue.slice(1) }),
            ],
          },
        },
      },
    },
    on: { request: { actions: assign({ queue: ({ context, event }) => [...context.queue, event.from] }) } },
  },
  { delays: { serve: exponential } },
);

const [CLIENTS, THINK_MILLIS] = [60, 5];

export function plainQueueing(durationMicros) {
  const named = (prefix, count) => Array.from({ length: count }, (_, n) => prefix + n);
  const servers = named('server', 8);
  const seats = [
    ...servers.map((name) => [name, server, constant({ meanMillis: 0.194 })]),
    ...named('client', CLIENTS).map((name) => [
      name,
      client,
      constant({ meanMillis: THINK_MILLIS, servers }),
    ]),
  ];
  const actors = seats.map(([name, machine, settings], index) => [
    name,
    actor(machine, {
      host: 'cluster',
      input: { settings, seed: Math.imul(index + 1, 0x9e3779b1) },
    }),
  ]);
  return { actors: Object.fromEntries(actors), durationMicros };
}

/** The response time follows from the rate, by Little's law. */
export function plainResults({ world, nowMicros }) {
  const requests = world.all(client).reduce((sum, { context }) => sum + context.requests, 0);
  return { requests, meanResponseSeconds: (CLIENTS * nowMicros) / 1e6 / requests - THINK_MILLIS / 1000 };
}
