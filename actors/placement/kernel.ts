/**
 * A machine's process table, with the signal and the system call of Kyrimis's section 2.4.2.
 * Fault model: a crash loses all images and locks. The list of processes is on the local disk, and after
 * a reboot each starts again: from its latest dump if it has one, and otherwise from its beginning.
 */
import { setup } from 'xstate';
import { present, type Address, type Effects } from '../../src/index.ts';
import { measureExit } from './measure.ts';
import { placementRecipes, type Heard, type PlacementMessage, type PlacementNote } from './messages.ts';
import { advance, freshImage, type Image, type Process } from './process.ts';
import { fileServerAddress, type Site } from './site.ts';

type KernelEvent = Heard<
  'adopt' | 'exec' | 'restProc' | 'lock' | 'sigdump' | 'handOver' | 'ps' | 'alarm' | 'stopped' | 'ran'
>;
type Io = Effects<KernelEvent, PlacementMessage>;

interface Running {
  image: Image;
  /** The remaining work at which the next checkpoint is due. */
  checkpointAtMicros: number;
}

interface KernelInput {
  site: Site;
  /** Those that this machine answers for, whether they run or not. */
  processes: Map<number, Process>;
  /** How many have exited here, as in the accounting file. */
  exits: number;
}

interface KernelContext extends KernelInput {
  /** In the order in which they last started, which is that of the decaying share of the CPU that `ps` shows. */
  running: Map<number, Running>;
  /** Who holds each lock file. */
  locks: Map<number, Address>;
  /** The running processes that `bal` may move. */
  hogs: number[];
}

const tieReasons = {
  pipe: 'the process uses a pipe',
  socket: 'the process uses a socket',
  children: 'the process waits for its children',
} as const;

const processOf = ({ processes }: KernelContext, pid: number): Process =>
  present(processes.get(pid), 'the process');
const runningOf = ({ running }: KernelContext, pid: number): Running =>
  present(running.get(pid), 'the running process');

/** The remaining work at which a process becomes a hog. */
function hogAt({ cluster }: Site, { demandMicros, doneElsewhereMicros, tie }: Process): number {
  const movable = !tie && cluster.balanceAboveLoad !== undefined;
  return movable ? demandMicros - doneElsewhereMicros - cluster.hogMicros : -Infinity;
}

function markHog({ site, hogs }: KernelContext, pid: number, io: Io): void {
  if (!hogs.includes(pid) && hogs.push(pid) === 1) io.send(site.bal, { type: 'hog', pid });
}

function start(context: KernelContext, pid: number, image: Image, io: Io): void {
  const { site } = context;
  const process = processOf(context, pid);
  const micros = image.remainingMicros;
  const checkpointAtMicros = process.tie ? -Infinity : micros - site.cluster.checkpointMicros;
  const marks = [hogAt(site, process), checkpointAtMicros];
  const alarms = marks.filter((mark) => mark > 0 && mark < micros).map((mark) => micros - mark);
  context.locks.delete(pid);
  context.running.set(pid, { image, checkpointAtMicros });
  io.note<PlacementNote>({
    type: 'started',
    pid,
    host: site.host,
    demandMicros: process.demandMicros,
    image,
  });
  io.send(site.cpu, { type: 'run', task: pid, micros, alarms });
  if (micros <= hogAt(site, process)) markHog(context, pid, io);
}

function leaveCpu({ site, running, hogs }: KernelContext, pid: number, io: Io): void {
  running.delete(pid);
  const index = hogs.indexOf(pid);
  if (index >= 0) hogs.splice(index, 1);
  if (index === 0) io.send(site.bal, { type: 'hog', pid: hogs[0] });
}

export const kernelRecipes = placementRecipes<KernelContext, KernelEvent>();
const { action, guard } = kernelRecipes;
const refuse = (reason: (context: KernelContext, pid: number) => string): ReturnType<typeof action> =>
  action<'lock'>((context, { pid }, io) => {
    io.send(io.sender, { type: 'lockRefused', reason: reason(context, pid) });
  });

export const kernel = setup({
  types: {} as { context: KernelContext; events: KernelEvent; input: KernelInput },
  guards: {
    isLocked: guard<'lock'>(({ locks }, { pid }) => locks.has(pid)),
    isAbsent: guard<'lock'>(({ running }, { pid }) => !running.has(pid)),
    isTied: guard<'lock'>((context, { pid }) => processOf(context, pid).tie !== undefined),
  },
  actions: {
    revive: action(({ site, processes }, _event, io) => {
      for (const { pid, dumps } of processes.values()) {
        io.note<PlacementNote>({ type: 'revived', pid });
        io.count('revivals');
        if (dumps > 0) io.send(site.restart, { type: 'restart', pid, dumps });
        else io.send(io.self, { type: 'exec', pid });
      }
    }),
    noteBoot: action((_context, _event, io) => io.note<PlacementNote>({ type: 'booted' })),
    adopt: action<'adopt'>(({ processes }, { process }) => {
      processes.set(process.pid, process);
    }),
    exec: action<'exec'>((context, { pid }, io) => {
      start(context, pid, freshImage(processOf(context, pid)), io);
    }),
    restProc: action<'restProc'>((context, { pid, image }, io) => start(context, pid, image, io)),
    reviewCpuTime: action<'alarm'>((context, { task: pid, remainingMicros }, io) => {
      const { site } = context;
      if (remainingMicros <= hogAt(site, processOf(context, pid))) markHog(context, pid, io);
      const running = runningOf(context, pid);
      if (remainingMicros > running.checkpointAtMicros) return;
      // It runs on while the request waits, and may become a hog meanwhile.
      running.checkpointAtMicros = -Infinity;
      io.send(site.checkpoint, { type: 'request', pid, to: site.host, typedOn: site.host });
    }),
    exit: action<'ran'>((context, { task: pid }, io) => {
      const process = processOf(context, pid);
      leaveCpu(context, pid, io);
      context.processes.delete(pid);
      context.exits++;
      io.note<PlacementNote>({ type: 'exited', pid, demandMicros: process.demandMicros });
      measureExit(io, context.site.cluster, process);
      if (process.dumps > 0) io.send(fileServerAddress, { type: 'removeDump', pid });
    }),
    grantLock: action<'lock'>(({ locks }, { pid }, io) => {
      locks.set(pid, io.sender);
      io.send(io.sender, { type: 'locked' });
    }),
    refuseLocked: refuse(() => 'another dumpproc holds the lock'),
    refuseAbsent: refuse(() => 'no such process runs on that machine'),
    refuseTied: refuse((context, pid) => tieReasons[present(processOf(context, pid).tie, 'its tie')]),
    stop: action<'sigdump'>(({ site }, { pid }, io) => io.send(site.cpu, { type: 'stop', task: pid })),
    kill: action<'stopped'>((context, { task: pid, remainingMicros }, io) => {
      const process = processOf(context, pid);
      const { image } = runningOf(context, pid);
      advance(process, image, remainingMicros);
      process.dumps++;
      io.note<PlacementNote>({ type: 'frozen', pid, host: context.site.host, image });
      io.send(present(context.locks.get(pid), 'the lock'), { type: 'killed', process, image });
      leaveCpu(context, pid, io);
    }),
    handOver: action<'handOver'>((context, { pid, to, launcher, doneMicros }, io) => {
      const process = { ...processOf(context, pid), doneElsewhereMicros: doneMicros };
      context.processes.delete(pid);
      context.locks.delete(pid);
      io.note<PlacementNote>({ type: 'handedOver', pid, to, launcher });
      io.count(launcher === 'restart' ? 'migrations' : 'remoteStarts');
      io.send(context.site.on, { type: 'post', to, process, launcher });
    }),
    nameBusiest: action<'ps'>((context, _event, io) => {
      const pid = [...context.running.keys()].find((candidate) => !processOf(context, candidate).tie);
      io.send(io.sender, { type: 'busiest', pid });
    }),
  },
}).createMachine({
  id: 'kernel',
  context: ({ input }) => ({ ...input, running: new Map(), locks: new Map(), hogs: [] }),
  initial: 'booting',
  states: {
    booting: { always: { target: 'up', actions: ['revive', 'noteBoot'] } },
    up: {
      on: {
        adopt: { actions: 'adopt' },
        exec: { actions: 'exec' },
        restProc: { actions: 'restProc' },
        alarm: { actions: 'reviewCpuTime' },
        ran: { actions: 'exit' },
        lock: [
          { guard: 'isLocked', actions: 'refuseLocked' },
          { guard: 'isAbsent', actions: 'refuseAbsent' },
          { guard: 'isTied', actions: 'refuseTied' },
          { actions: 'grantLock' },
        ],
        sigdump: { actions: 'stop' },
        stopped: { actions: 'kill' },
        handOver: { actions: 'handOver' },
        ps: { actions: 'nameBusiest' },
      },
    },
  },
});
