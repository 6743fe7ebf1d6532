import { setup } from 'xstate';
import { recipes, type Carry } from '../../src/index.ts';

interface DetourContext {
  meanMicros: number;
}

const { action } = recipes<DetourContext, Carry>();

/** For checks: a carrier that keeps each message for an exponential time. */
export const detour = setup({
  types: {} as { context: DetourContext; events: Carry; input: DetourContext },
  actions: {
    delay: action(({ meanMicros }, { packet }, io) => io.forward(packet, io.exponential(meanMicros))),
  },
}).createMachine({ id: 'detour', context: ({ input }) => input, on: { carry: { actions: 'delay' } } });
