/** What must hold of placement and migration. Work is reckoned from the processors' own notes, not the kernels'. */
import { sharedCpu, type ServedNote } from '../../actors/hardware/index.ts';
import { kernel } from '../../actors/placement/kernel.ts';
import type { PlacementNote } from '../../actors/placement/messages.ts';
import { on } from '../../actors/placement/on.ts';
import { networkPath, type Image } from '../../actors/placement/process.ts';
import { users } from '../../actors/placement/users.ts';
import {
  alwaysEventually,
  formatMicros,
  monitor,
  sometimes,
  type Property,
  type World,
} from '../../src/index.ts';

type Noted = PlacementNote | ServedNote;

const inOnePlace = monitor<Noted, Set<number>>(
  'a process runs in at most one place',
  ({ note }, world, exited) => {
    if (note.type === 'exited') exited.add(note.pid);
    if (note.type !== 'started') return true;
    const { pid } = note;
    if (exited.has(pid)) return `process ${pid} has exited, and starts again on ${note.host}`;
    const places = world
      .all(sharedCpu)
      .flatMap(({ host, context }) => context.tasks.filter(({ id }) => id === pid).map(() => host));
    return places.length <= 1 || `process ${pid} runs on ${places.join(' and on ')}`;
  },
  new Set(),
);

/** In a search the clock stays at 0, so an arrival at 0 is known to be early only once the clock has moved. */
const notBeforeArrival = monitor<Noted, { arrived: number; early?: string }>(
  'no process runs before it arrives',
  ({ note }, { now }, memory) => {
    if (note.type === 'arrived') {
      memory.arrived = note.pid;
      if (now < note.dueMicros)
        memory.early ??= `process ${note.pid} is let in before ${formatMicros(note.dueMicros)}`;
    }
    if (memory.early !== undefined && now > 0) return memory.early;
    if (note.type !== 'started') return true;
    return note.pid <= memory.arrived || `process ${note.pid} runs, and has not arrived`;
  },
  { arrived: 0 },
);

/** The service that counts, and the most there ever was: a crash may set a process back, but never ahead. */
interface Account {
  served: number;
  most: number;
  crashed: boolean;
}

const workIsConserved = monitor<Noted, Map<number, Account>>(
  'work is conserved',
  ({ note }, _world, accounts) => {
    if (
      note.type !== 'served' &&
      note.type !== 'revived' &&
      note.type !== 'started' &&
      note.type !== 'exited'
    )
      return true;
    const pid = note.type === 'served' ? note.task : note.pid;
    const account = accounts.get(pid) ?? { served: 0, most: 0, crashed: false };
    const had = `process ${pid} has had ${formatMicros(account.served)}`;
    accounts.set(pid, account);
    if (note.type === 'revived') account.crashed = true;
    if (note.type === 'served') account.most = Math.max(account.most, (account.served += note.micros));
    if (note.type === 'started') {
      const done = note.demandMicros - note.image.remainingMicros;
      if (account.crashed ? done > account.most : done !== account.served)
        return `${had}, and starts as if it had had ${formatMicros(done)}`;
      Object.assign(account, { served: done, crashed: false });
    }
    if (note.type !== 'exited') return true;
    accounts.delete(pid);
    return account.served === note.demandMicros || `${had} of ${formatMicros(note.demandMicros)}, and exits`;
  },
  new Map(),
);

/** The processes that some machine answers for. One that is down shows what it has on its disk. */
function heldProcesses(world: World): number[] {
  const inTables = world.all(kernel).flatMap(({ context }) => [...context.processes.keys()]);
  const lines = world.all(on).flatMap(({ context }) => [...context.lines.values()]);
  return [...inTables, ...lines.flatMap(({ queue }) => queue.map(({ process }) => process.pid))];
}

/** Holds from the moment that `dumpproc` is told that the files are written. */
const dumpsAreKept = monitor<Noted, Map<number, number>>(
  'a crash loses no dumped process',
  ({ note }, world, remainingAtDump) => {
    if (note.type === 'dumped') remainingAtDump.set(note.pid, note.remainingMicros);
    if (note.type === 'exited') remainingAtDump.delete(note.pid);
    if (note.type === 'started' && note.image.remainingMicros > (remainingAtDump.get(note.pid) ?? Infinity))
      return `process ${note.pid} starts again from before its dump`;
    if (note.type !== 'booted' || remainingAtDump.size === 0) return true;
    const held = heldProcesses(world);
    const lost = [...remainingAtDump.keys()].find((pid) => !held.includes(pid));
    return lost === undefined || `process ${lost} was dumped, and no machine will restart it`;
  },
  new Map(),
);

const filesOf = (host: string, { openFiles }: Image): string =>
  openFiles.map(({ path, mode, offset }) => `${networkPath(host, path)} to ${mode} at ${offset}`).join(', ');

/** After a crash a process may go back to any of its dumps, so all are remembered until it exits. */
const filesAreRestored = monitor<Noted, Map<number, string[]>>(
  'a restarted process has its files open at their offsets',
  ({ note }, _world, dumps) => {
    if (note.type === 'exited') dumps.delete(note.pid);
    if (note.type !== 'frozen' && note.type !== 'started') return true;
    const { pid, host, image } = note;
    if (note.type === 'started' && image.remainingMicros === note.demandMicros) return true;
    const state = `${formatMicros(image.remainingMicros)} to go and ${filesOf(host, image)}`;
    const known = dumps.get(pid) ?? [];
    if (known.includes(state)) return true;
    if (note.type === 'started')
      return `process ${pid} was dumped with ${known.at(-1)}, and restarts with ${state}`;
    dumps.set(pid, [...known, state]);
    return true;
  },
  new Map(),
);

const tiedStayPut = monitor<Noted>(
  'a process with a pipe, a socket or children stays put',
  ({ by, note }, world) => {
    const tie = note.type === 'frozen' && world.actor(by, kernel).context.processes.get(note.pid)?.tie;
    return !tie || `process ${note.pid} is dumped in spite of its ${tie}`;
  },
);

export const invariants = [
  inOnePlace,
  notBeforeArrival,
  workIsConserved,
  dumpsAreKept,
  filesAreRestored,
  tiedStayPut,
];

/** A process on a machine that is down waits for it, so faults have stopped only when every host is up. */
export const allFinish = alwaysEventually('every process finishes once faults stop', (world) => {
  if (world.actors.some(({ up }) => !up)) return true;
  const source = world.actor('users', users);
  const unfinished = world
    .all(kernel)
    .reduce((left, { context }) => left - context.exits, source.context.pid - 1);
  return (source.done && unfinished === 0) || `${unfinished} of the processes that arrived have not finished`;
});

function sometimesNoted(name: string, test: (note: PlacementNote, world: World) => boolean): Property {
  return sometimes(name, (world) => world.notes.some(({ note }) => test(note as PlacementNote, world)));
}

/** The cases that a check must reach, by what its settings make possible. */
export const coverage = {
  initial: [
    sometimesNoted(
      'a process starts on another machine',
      (note) => note.type === 'handedOver' && note.launcher === 'exec',
    ),
  ],
  migration: [
    sometimesNoted('a process migrates', (note) => note.type === 'handedOver' && note.launcher === 'restart'),
  ],
  crashDuringMigration: [
    sometimes('a machine is down while a dumped process waits on it', (world) =>
      world
        .all(kernel)
        .some(({ up, context }) => !up && [...context.processes.values()].some(({ dumps }) => dumps > 0)),
    ),
  ],
};
