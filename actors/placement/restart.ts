/** `restart` (Kyrimis, section 2.4.3), for one process at a time: read the three files, reopen, `rest_proc`. */
import { and, setup } from 'xstate';
import { present } from '../../src/index.ts';
import { placementRecipes, type Heard } from './messages.ts';
import type { Image } from './process.ts';
import { fileServerAddress, retryLater, type Site } from './site.ts';

type RestartEvent = Heard<'restart' | 'dumpRead'> | { type: 'elapsed' } | { type: 'timeout' };

interface Request {
  pid: number;
  number: number;
}

interface RestartContext {
  site: Site;
  requests: Request[];
  image: Image | undefined;
  readingSinceMicros: number;
}

export const restartRecipes = placementRecipes<RestartContext, RestartEvent>();
const { action, guard } = restartRecipes;
const current = ({ requests }: RestartContext): Request => present(requests[0], 'a request');

export const restart = setup({
  types: {} as { context: RestartContext; events: RestartEvent; input: Site },
  guards: {
    requestWaits: guard(({ requests }) => requests.length > 0),
    isAwaited: guard<'dumpRead'>(
      (context, { pid, number }) => pid === current(context).pid && number === current(context).number,
    ),
    filesExist: guard<'dumpRead'>((_context, { dump }) => dump !== undefined),
  },
  actions: {
    enqueue: action<'restart'>(({ requests }, { pid, dumps }) => void requests.push({ pid, number: dumps })),
    beginReading: action((context, _event, io) => {
      context.readingSinceMicros = io.now;
    }),
    readFiles: action((context, _event, io) => {
      io.send(fileServerAddress, { type: 'readDump', ...current(context) });
      retryLater(io, context.site.cluster, fileServerAddress, context.readingSinceMicros, {
        type: 'timeout',
      });
    }),
    cancelTimeout: action((_context, _event, io) => io.cancel(fileServerAddress)),
    rebuildImage: action<'dumpRead'>((context, { dump }) => {
      const { stack, files } = present(dump, 'the dump');
      context.image = { remainingMicros: stack.remainingMicros, openFiles: files.openFiles };
    }),
    payForRestart: action(({ site }, _event, io) => {
      io.after(site.cluster.costs.restartMicros, { type: 'elapsed' });
    }),
    restProc: action((context, _event, io) => {
      const image = present(context.image, 'the image');
      io.send(context.site.kernel, { type: 'restProc', pid: current(context).pid, image });
    }),
    runFromBeginning: action((context, _event, io) => {
      io.send(context.site.kernel, { type: 'exec', pid: current(context).pid });
    }),
    finish: action((context) => {
      context.requests.shift();
      context.image = undefined;
    }),
  },
}).createMachine({
  id: 'restart',
  context: ({ input }) => ({ site: input, requests: [], image: undefined, readingSinceMicros: 0 }),
  initial: 'idle',
  states: {
    idle: { always: { guard: 'requestWaits', target: 'reading' } },
    reading: {
      entry: ['beginReading', 'readFiles'],
      exit: 'cancelTimeout',
      on: {
        timeout: { actions: 'readFiles' },
        dumpRead: [
          { guard: and(['isAwaited', 'filesExist']), target: 'reopening', actions: 'rebuildImage' },
          // The machine crashed before the process's first dump was written.
          { guard: 'isAwaited', target: 'idle', actions: ['runFromBeginning', 'finish'] },
        ],
      },
    },
    reopening: {
      entry: 'payForRestart',
      on: { elapsed: { target: 'idle', actions: ['restProc', 'finish'] } },
    },
  },
  on: { restart: { actions: 'enqueue' } },
});
