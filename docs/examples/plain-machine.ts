// An XState machine that knows nothing of swapmeet. Its `after` runs on virtual time: a day takes no time.
//   swapmeet run plain-machine.ts
import { actor, always, micros, type System } from 'swapmeet';
import { assign, setup } from 'xstate';

const light = setup({ types: {} as { context: { cycles: number } } }).createMachine({
  id: 'light',
  context: { cycles: 0 },
  initial: 'green',
  states: {
    green: { after: { 50_000: 'amber' } },
    amber: { after: { 10_000: 'red' } },
    red: {
      after: {
        60_000: { target: 'green', actions: assign({ cycles: ({ context }) => context.cycles + 1 }) },
      },
    },
  },
});

export default {
  actors: { light: actor(light) },
  durationMicros: micros('24h'),
  properties: [
    always(
      'a cycle takes two minutes or more',
      (world) => world.actor('light', light).context.cycles <= world.now / micros('2m'),
    ),
  ],
} satisfies System;
