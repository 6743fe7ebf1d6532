import { z } from 'zod';
import { pinger, ponger } from '../../actors/ping-pong/players.ts';
import { actor, always, defineScenario, sometimes, type World } from '../../src/index.ts';

function counts(world: World): [number, number] {
  return [world.actor('A', pinger).context.count, world.actor('B', ponger).context.count];
}

export const pingPong = defineScenario({
  name: 'ping-pong',
  description: 'Two counters that take turns, on a network that duplicates, reorders and may lose',
  parameters: {
    max: z.int().min(0).default(5).describe('States with a counter above this are left out'),
    lossy: z.boolean().default(true).describe('Whether the network loses messages'),
  },
  system: ({ max, lossy }) => ({
    actors: {
      A: actor(pinger, { input: { partner: 'B' } }),
      B: actor(ponger, { input: { partner: 'A' } }),
    },
    network: { duplicating: true, lossy },
    properties: [
      always('B is level with A or one ahead', (world) => {
        const [a, b] = counts(world);
        return b === a || b === a + 1 || `A counts ${a} and B counts ${b}`;
      }),
      sometimes('both counters reach the maximum', (world) => counts(world).every((count) => count === max)),
    ],
    // The players never stop, so a timed run ends where it leaves the boundary.
    until: (metrics) => metrics.total('hits') > 2 * max,
    explore: { boundary: (world) => counts(world).every((count) => count <= max) },
  }),
});
