// A lock server and two clients. Try `swapmeet run`, `check`, `step` and `view` on this file.
import { actor, always, eventually, recipes, type System } from 'swapmeet';
import { setup } from 'xstate';

type Event = { type: 'acquire' | 'grant' | 'done' | 'release' };
const { action, guard } = recipes<{ queue: string[] }, Event>();
const parts = setup({
  types: {} as { context: { queue: string[] }; events: Event },
  guards: { someoneWaits: guard(({ queue }) => queue.length > 0) },
  actions: {
    enqueue: action(({ queue }, _event, io) => void queue.push(io.sender)),
    grant: action(({ queue }, _event, io) => io.send(queue.shift() ?? '', { type: 'grant' })),
    acquire: action((_context, _event, io) => io.send('lock', { type: 'acquire' })),
    work: action((_context, _event, io) => io.after(io.exponential(1000), { type: 'done' })),
    release: action((_context, _event, io) => io.send('lock', { type: 'release' })),
  },
});

const lock = parts.createMachine({
  id: 'lock',
  context: { queue: [] },
  initial: 'free',
  states: {
    free: { always: { guard: 'someoneWaits', target: 'held', actions: 'grant' } },
    held: { on: { release: 'free' } },
  },
  on: { acquire: { actions: 'enqueue' } },
});

const client = parts.createMachine({
  id: 'client',
  context: { queue: [] },
  initial: 'waiting',
  states: {
    waiting: { entry: 'acquire', on: { grant: 'holding' } },
    holding: { entry: 'work', on: { done: { target: 'finished', actions: 'release' } } },
    finished: { type: 'final' },
  },
});

export default {
  actors: { lock: actor(lock), a: actor(client), b: actor(client) },
  network: { latencyMicros: 200 },
  properties: [
    always('one holder', (world) => world.all(client).filter((each) => each.matches('holding')).length <= 1),
    eventually('all finish', (world) => world.all(client).every((each) => each.done)),
  ],
} satisfies System;
