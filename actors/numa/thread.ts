/**
 * A thread makes requests, a page at a time, on the node where it runs. It then spends what the request
 * cost on that node's processor, which it shares with other threads. It migrates between requests.
 */
import { setup } from 'xstate';
import { InputError, present, recipes, type Address } from '../../src/index.ts';
import type { CpuRequest } from '../hardware/index.ts';
import { writes, type Access, type Accessed, type Call } from './messages.ts';
import { cpuOf, memoryOf, type Computer } from './settings.ts';

/** One call on `pages` blocks, `stride` apart. */
export interface Request {
  readonly call: Call;
  readonly block: number;
  readonly pages: number;
  readonly stride: number;
  /** The application's own work on each page. */
  readonly computeMicros: number;
  /** Results are also given by phase. */
  readonly phase: string;
}

export interface ThreadSettings {
  readonly computer: Computer;
  /** This thread's number, and how many there are. Together they make its writes unique. */
  readonly index: number;
  readonly threads: number;
  /** Where the scheduler has it at a time, and until when. */
  readonly schedule: (nowMicros: number) => { readonly node: number; readonly untilMicros: number };
  readonly startsAsleep: boolean;
  /** The threads that start when this one ends. */
  readonly wakes: readonly Address[];
}

interface ThreadContext {
  settings: ThreadSettings;
  node: number;
  /** Where the next request runs, and until when that stands. */
  nextNode: number;
  scheduledUntilMicros: number;
  requests: number;
  current:
    { request: Request; startedAt: number; done: number; local: number; owedMicros: number } | undefined;
}

type ThreadEvent = Accessed | { type: 'start' } | { type: 'served' } | { type: 'migrate'; node: number };

/** Makers of actions and guards, for the thread machine and for variants of it. */
export const threadRecipes = recipes<ThreadContext, ThreadEvent, Access | CpuRequest | { type: 'start' }>();
const { action, guard } = threadRecipes;

export function beginRequest(context: ThreadContext, request: Request | undefined, nowMicros: number): void {
  context.requests++;
  context.current = request ? { request, startedAt: nowMicros, done: 0, local: 0, owedMicros: 0 } : undefined;
}

export const thread = setup({
  types: {} as { context: ThreadContext; events: ThreadEvent; input: ThreadSettings },
  guards: {
    startsAwake: guard(({ settings }) => !settings.startsAsleep),
    hasRequest: guard(({ current }) => current !== undefined),
    hasPagesLeft: guard(({ current }) => current !== undefined && current.done < current.request.pages),
    owesTime: guard(({ current }) => current !== undefined && current.owedMicros > 0),
  },
  actions: {
    takeRequest: action((context, _event, io) =>
      beginRequest(context, io.read() as Request | undefined, io.now),
    ),
    followSchedule: action((context, _event, io) => {
      if (io.now >= context.scheduledUntilMicros) {
        const { node, untilMicros } = context.settings.schedule(io.now);
        context.nextNode = node;
        context.scheduledUntilMicros = untilMicros;
      }
      if (context.nextNode !== context.node) io.count('migrations');
      context.node = context.nextNode;
    }),
    noteMigration: action<'migrate'>((context, { node }, io) => {
      const { length } = context.settings.computer.cpus;
      if (!Number.isInteger(node) || node < 0 || node >= length) {
        throw new InputError(
          `migrate takes node=N, a node with a processor from 0 to ${length - 1}, not ${node}`,
        );
      }
      context.nextNode = node;
      // A shift that came during the current request is older than this move, and must not undo it.
      context.scheduledUntilMicros = context.settings.schedule(io.now).untilMicros;
    }),
    accessPage: action(({ settings, node, requests, current }, _event, io) => {
      const { request, done } = present(current, 'the request');
      io.send(memoryOf(settings.computer, node), {
        type: 'access',
        call: request.call,
        block: request.block + done * request.stride,
        version: writes(request.call) ? (requests - 1) * settings.threads + settings.index + 1 : 0,
        thread: io.self,
        node,
        takesReplicas: false,
        spentMicros: 0,
      });
    }),
    tallyPage: action<'accessed'>((context, { local, micros }) => {
      const current = present(context.current, 'the request');
      current.done++;
      if (local) current.local++;
      current.owedMicros += micros + current.request.computeMicros;
    }),
    useProcessor: action(({ settings, node, current }, _event, io) => {
      const micros = present(current, 'the request').owedMicros;
      io.send(cpuOf(settings.computer, node), { type: 'serve', micros });
    }),
    measure: action(({ current }, _event, io) => {
      const { request, startedAt, done, local } = present(current, 'the request');
      io.count(`accesses:${request.phase}`, done);
      io.count(`localHits:${request.phase}`, local);
      io.count(`micros:${request.phase}`, io.now - startedAt);
    }),
    wakeOthers: action(({ settings }, _event, io) => {
      for (const other of settings.wakes) io.send(other, { type: 'start' });
    }),
  },
}).createMachine({
  id: 'numa-thread',
  context: ({ input }) => {
    const { node, untilMicros } = input.schedule(0);
    return {
      settings: input,
      node,
      nextNode: node,
      scheduledUntilMicros: untilMicros,
      requests: 0,
      current: undefined,
    };
  },
  initial: 'asleep',
  on: { migrate: { actions: 'noteMigration' } },
  states: {
    asleep: { always: { guard: 'startsAwake', target: 'ready' }, on: { start: 'ready' } },
    ready: {
      entry: 'takeRequest',
      always: [{ guard: 'hasRequest', target: 'accessing', actions: 'followSchedule' }, { target: 'done' }],
    },
    accessing: { entry: 'accessPage', on: { accessed: { target: 'advancing', actions: 'tallyPage' } } },
    advancing: {
      always: [
        { guard: 'hasPagesLeft', target: 'accessing' },
        { guard: 'owesTime', target: 'computing' },
        { target: 'ready', actions: 'measure' },
      ],
    },
    computing: { entry: 'useProcessor', on: { served: { target: 'ready', actions: 'measure' } } },
    done: { type: 'final', entry: 'wakeOthers' },
  },
});
