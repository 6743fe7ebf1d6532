/**
 * The shell of Kyrimis's section 3.2, which starts each new process on the least loaded machine.
 * It decides for one process at a time; the delays before they start overlap.
 */
import { and, setup } from 'xstate';
import { present } from '../../src/index.ts';
import { placementRecipes, type Heard } from './messages.ts';
import { isLighterByOne, lshdOf, timeoutMicros, type Site } from './site.ts';

type LshEvent =
  | Heard<'place' | 'advice' | 'connected'>
  | { type: 'timeout' }
  | { type: 'launchHere'; pid: number }
  | { type: 'launchThere'; pid: number; to: string };

interface LshContext {
  site: Site;
  pids: number[];
  target: string | undefined;
}

export const lshRecipes = placementRecipes<LshContext, LshEvent>();
const { action, guard } = lshRecipes;
const timeout = { name: 'timeout', patient: true };
const first = ({ pids }: LshContext): number => present(pids[0], 'a process to place');

export const lsh = setup({
  types: {} as { context: LshContext; events: LshEvent; input: Site },
  guards: {
    processWaits: guard(({ pids }) => pids.length > 0),
    isAwaitedAdvice: guard<'advice'>(({ pids }, { tag }) => tag === pids[0]),
    isWorthSending: guard<'advice'>((_context, advice) => isLighterByOne(advice)),
    isFromTarget: guard<'connected'>(({ target }, { host }) => host === target),
  },
  actions: {
    enqueue: action<'place'>(({ pids }, { pid }) => void pids.push(pid)),
    consult: action((context, _event, io) => {
      io.send(context.site.rld, { type: 'consult', tag: first(context) });
      io.after(timeoutMicros, { type: 'timeout' }, timeout);
    }),
    connect: action<'advice'>((context, { target }, io) => {
      context.target = target;
      io.send(lshdOf(present(target, 'the target')), { type: 'connect' });
    }),
    reportSilence: action(({ site, target }, _event, io) => {
      io.send(site.table, { type: 'silent', host: present(target, 'the target') });
    }),
    prepareHere: action((context, _event, io) => {
      io.after(context.site.cluster.costs.lshLocalMicros, { type: 'launchHere', pid: first(context) });
    }),
    prepareThere: action<'connected'>((context, { host: to }, io) => {
      io.after(context.site.cluster.costs.lshRemoteMicros, { type: 'launchThere', pid: first(context), to });
    }),
    finish: action((context, _event, io) => {
      context.pids.shift();
      context.target = undefined;
      io.cancel(timeout.name);
    }),
    launchHere: action<'launchHere'>(({ site }, { pid }, io) => io.send(site.kernel, { type: 'exec', pid })),
    launchThere: action<'launchThere'>(({ site }, { pid, to }, io) => {
      io.send(site.kernel, { type: 'handOver', pid, to, launcher: 'exec', doneMicros: 0 });
    }),
  },
}).createMachine({
  id: 'lsh',
  context: ({ input }) => ({ site: input, pids: [], target: undefined }),
  initial: 'idle',
  states: {
    idle: { always: { guard: 'processWaits', target: 'consulting' } },
    consulting: {
      entry: 'consult',
      on: {
        advice: [
          { guard: and(['isAwaitedAdvice', 'isWorthSending']), target: 'connecting', actions: 'connect' },
          { guard: 'isAwaitedAdvice', target: 'idle', actions: ['prepareHere', 'finish'] },
        ],
        timeout: { target: 'idle', actions: ['prepareHere', 'finish'] },
      },
    },
    connecting: {
      on: {
        connected: { guard: 'isFromTarget', target: 'idle', actions: ['prepareThere', 'finish'] },
        timeout: { target: 'idle', actions: ['reportSilence', 'prepareHere', 'finish'] },
      },
    },
  },
  on: {
    place: { actions: 'enqueue' },
    launchHere: { actions: 'launchHere' },
    launchThere: { actions: 'launchThere' },
  },
});
