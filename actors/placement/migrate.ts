/**
 * `migrate` and the `dumpproc` that it runs (Kyrimis, section 2.4), for one process at a time: lock, kill with
 * SIGDUMP, write the three files, and have `restart` run. With its own machine as the target, it checkpoints.
 * A crash loses the requests, but no process: the kernel answers for each until it is handed over.
 */
import { setup } from 'xstate';
import { present } from '../../src/index.ts';
import { placementRecipes, type Heard, type MigrationRequest, type PlacementNote } from './messages.ts';
import { networkPath, type Dump } from './process.ts';
import { decline, fileServerAddress, lshdOf, retryLater, timeoutMicros, type Site } from './site.ts';

type MigrateEvent =
  | Heard<'request' | 'connected' | 'locked' | 'lockRefused' | 'killed' | 'dumpWritten'>
  | { type: 'elapsed' }
  | { type: 'timeout' };

interface MigrateContext {
  site: Site;
  requests: MigrationRequest[];
  dump: Dump | undefined;
  writingSinceMicros: number;
}

export const migrateRecipes = placementRecipes<MigrateContext, MigrateEvent>();
const { action, guard } = migrateRecipes;
const timeout = { name: 'timeout', patient: true };
const current = ({ requests }: MigrateContext): MigrationRequest => present(requests[0], 'a request');
const dumpOf = ({ dump }: MigrateContext): Dump => present(dump, 'the dump');

export const migrate = setup({
  types: {} as { context: MigrateContext; events: MigrateEvent; input: Site },
  guards: {
    requestWaits: guard(({ requests }) => requests.length > 0),
    isRepeated: guard<'request'>(({ requests }, { pid }) => requests.some((request) => request.pid === pid)),
    dumpprocIsRemote: guard((context) => current(context).typedOn !== context.site.host),
    restartIsRemote: guard((context) => current(context).typedOn !== current(context).to),
    staysHere: guard((context) => current(context).to === context.site.host),
    isFromTarget: guard<'connected'>((context, { host }) => host === current(context).to),
    isThisDump: guard<'dumpWritten'>(
      (context, { pid, number }) => pid === current(context).pid && number === dumpOf(context).number,
    ),
  },
  actions: {
    enqueue: action<'request'>(
      ({ requests }, { pid, to, typedOn }) => void requests.push({ pid, to, typedOn }),
    ),
    declineRepeat: action((_context, _event, io) => decline(io, 'that was already asked of the process')),
    payForOn: action(({ site }, _event, io) => io.after(site.cluster.costs.onMicros, { type: 'elapsed' })),
    connect: action((context, _event, io) => {
      io.send(lshdOf(current(context).to), { type: 'connect' });
      io.after(timeoutMicros, { type: 'timeout' }, timeout);
    }),
    cancelTimeout: action((_context, _event, io) => io.cancel(timeout.name)),
    reportSilence: action((context, _event, io) => {
      io.send(context.site.table, { type: 'silent', host: current(context).to });
      decline(io, 'the target did not answer');
    }),
    lock: action((context, _event, io) =>
      io.send(context.site.kernel, { type: 'lock', pid: current(context).pid }),
    ),
    reportRefusal: action<'lockRefused'>((_context, { reason }, io) => decline(io, reason)),
    signal: action((context, _event, io) => {
      io.send(context.site.kernel, { type: 'sigdump', pid: current(context).pid });
    }),
    composeFiles: action<'killed'>((context, { process, image }) => {
      const { host } = context.site;
      const openFiles = image.openFiles.map((file) => ({ ...file, path: networkPath(host, file.path) }));
      context.dump = {
        number: process.dumps,
        aout: { demandMicros: process.demandMicros },
        files: { host, openFiles },
        stack: { remainingMicros: image.remainingMicros },
      };
    }),
    payForDumpproc: action(({ site }, _event, io) => {
      io.after(site.cluster.costs.dumpprocMicros, { type: 'elapsed' });
    }),
    beginWriting: action((context, _event, io) => {
      context.writingSinceMicros = io.now;
    }),
    writeFiles: action((context, _event, io) => {
      const dump = dumpOf(context);
      io.send(fileServerAddress, { type: 'writeDump', pid: current(context).pid, number: dump.number, dump });
      retryLater(io, context.site.cluster, fileServerAddress, context.writingSinceMicros, {
        type: 'timeout',
      });
    }),
    cancelRetry: action((_context, _event, io) => io.cancel(fileServerAddress)),
    noteDump: action((context, _event, io) => {
      io.note<PlacementNote>({ type: 'dumped', pid: current(context).pid, ...dumpOf(context).stack });
    }),
    restartHere: action((context, _event, io) => {
      io.count('checkpoints');
      io.send(context.site.restart, {
        type: 'restart',
        pid: current(context).pid,
        dumps: dumpOf(context).number,
      });
    }),
    restartThere: action((context, _event, io) => {
      const { pid, to } = current(context);
      const { aout, stack } = dumpOf(context);
      const doneMicros = aout.demandMicros - stack.remainingMicros;
      io.send(context.site.kernel, { type: 'handOver', pid, to, launcher: 'restart', doneMicros });
    }),
    finish: action((context) => {
      context.requests.shift();
      context.dump = undefined;
    }),
  },
}).createMachine({
  id: 'migrate',
  context: ({ input }) => ({ site: input, requests: [], dump: undefined, writingSinceMicros: 0 }),
  initial: 'idle',
  states: {
    idle: { always: { guard: 'requestWaits', target: 'starting' } },
    starting: { always: [{ guard: 'dumpprocIsRemote', target: 'reachingSource' }, { target: 'atSource' }] },
    reachingSource: { entry: 'payForOn', on: { elapsed: 'atSource' } },
    atSource: { always: [{ guard: 'staysHere', target: 'locking' }, { target: 'probingTarget' }] },
    probingTarget: {
      entry: 'connect',
      exit: 'cancelTimeout',
      on: {
        connected: { guard: 'isFromTarget', target: 'locking' },
        timeout: { target: 'idle', actions: ['reportSilence', 'finish'] },
      },
    },
    locking: {
      entry: 'lock',
      on: { locked: 'killing', lockRefused: { target: 'idle', actions: ['reportRefusal', 'finish'] } },
    },
    killing: { entry: 'signal', on: { killed: { target: 'dumping', actions: 'composeFiles' } } },
    dumping: { entry: 'payForDumpproc', on: { elapsed: 'writing' } },
    writing: {
      entry: ['beginWriting', 'writeFiles'],
      exit: 'cancelRetry',
      on: {
        timeout: { actions: 'writeFiles' },
        dumpWritten: { guard: 'isThisDump', target: 'dumped', actions: 'noteDump' },
      },
    },
    dumped: { always: [{ guard: 'restartIsRemote', target: 'reachingTarget' }, { target: 'restarting' }] },
    reachingTarget: { entry: 'payForOn', on: { elapsed: 'restarting' } },
    restarting: {
      always: [
        { guard: 'staysHere', target: 'idle', actions: ['restartHere', 'finish'] },
        { target: 'idle', actions: ['restartThere', 'finish'] },
      ],
    },
  },
  on: { request: [{ guard: 'isRepeated', actions: 'declineRepeat' }, { actions: 'enqueue' }] },
});
