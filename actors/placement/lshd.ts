/** The remote execution daemon. It takes over each process that `on` sends it exactly once, even across a crash. */
import { setup } from 'xstate';
import { placementRecipes, type Heard } from './messages.ts';
import type { Site } from './site.ts';

type LshdEvent = Heard<'connect' | 'execute'>;

interface LshdContext {
  site: Site;
  /** The serial of the last process taken from each sender. */
  taken: Map<string, number>;
}

export const lshdRecipes = placementRecipes<LshdContext, LshdEvent>();
const { action, guard } = lshdRecipes;

export const lshd = setup({
  types: {} as { context: LshdContext; events: LshdEvent; input: LshdContext },
  guards: { isNew: guard<'execute'>(({ taken }, { from, serial }) => serial > (taken.get(from) ?? 0)) },
  actions: {
    accept: action(({ site }, _event, io) => io.send(io.sender, { type: 'connected', host: site.host })),
    launch: action<'execute'>(({ site, taken }, { from, serial, process, launcher }, io) => {
      const { pid, dumps } = process;
      taken.set(from, serial);
      io.send(site.kernel, { type: 'adopt', process });
      if (launcher === 'lsh') io.send(site.lsh, { type: 'place', pid });
      else if (launcher === 'exec') io.send(site.kernel, { type: 'exec', pid });
      else io.send(site.restart, { type: 'restart', pid, dumps });
    }),
    acknowledge: action<'execute'>(({ site }, { serial }, io) => {
      io.send(io.sender, { type: 'executed', host: site.host, serial });
    }),
  },
}).createMachine({
  id: 'lshd',
  context: ({ input }) => input,
  initial: 'listening',
  states: {
    listening: {
      on: {
        connect: { actions: 'accept' },
        execute: [{ guard: 'isNew', actions: ['launch', 'acknowledge'] }, { actions: 'acknowledge' }],
      },
    },
  },
});
