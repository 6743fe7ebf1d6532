/** Two players that count a rally. Each ignores a ball whose number is not its own count. */
import { setup } from 'xstate';
import { recipes, type Address } from '../../src/index.ts';

type Ball = { type: 'ping'; n: number } | { type: 'pong'; n: number };

interface PlayerContext {
  partner: Address;
  count: number;
}

const { action, guard } = recipes<PlayerContext, Ball>();

const player = setup({
  types: {} as { context: PlayerContext; events: Ball; input: { partner: Address } },
  guards: { expected: guard(({ count }, { n }) => n === count) },
  actions: {
    ping: action(({ partner, count }, _event, io) => io.send(partner, { type: 'ping', n: count })),
    pong: action(({ partner, count }, _event, io) => io.send(partner, { type: 'pong', n: count })),
    countUp: action((context, _event, io) => {
      context.count++;
      io.count('hits');
    }),
  },
});

export const pinger = player.createMachine({
  id: 'pinger',
  context: ({ input }) => ({ ...input, count: 0 }),
  entry: 'ping',
  initial: 'awaitingPong',
  states: { awaitingPong: { on: { pong: { guard: 'expected', actions: ['countUp', 'ping'] } } } },
});

export const ponger = player.createMachine({
  id: 'ponger',
  context: ({ input }) => ({ ...input, count: 0 }),
  initial: 'awaitingPing',
  states: { awaitingPing: { on: { ping: { guard: 'expected', actions: ['pong', 'countUp'] } } } },
});
