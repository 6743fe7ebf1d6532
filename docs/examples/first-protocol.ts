// A lock server and two clients. Try `swapmeet run`, `check`, `step` and `view` on this file.
import { actor, always, eventually, reply, type System } from 'swapmeet';
import { createMachine, sendTo } from 'xstate';

const lock = createMachine({
  id: 'lock',
  initial: 'free',
  states: {
    free: { on: { acquire: { target: 'held', actions: reply({ type: 'grant' }) } } },
    held: { on: { release: 'free' } },
  },
});

const client = createMachine({
  id: 'client',
  initial: 'waiting',
  states: {
    waiting: { entry: sendTo('lock', { type: 'acquire' }), on: { grant: 'holding' } },
    holding: { after: { 1: 'finished' } },
    finished: { type: 'final', entry: sendTo('lock', { type: 'release' }) },
  },
});

export default {
  actors: { lock: actor(lock), a: actor(client), b: actor(client) },
  // A request waits in the network until the lock is free.
  network: { latencyMicros: 200, unhandled: 'stay' },
  properties: [
    always('one holder', (world) => world.all(client).filter((each) => each.matches('holding')).length <= 1),
    eventually('all finish', (world) => world.all(client).every((each) => each.done)),
  ],
} satisfies System;
