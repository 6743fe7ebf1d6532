/**
 * A process: it opens a file, lets its machine decide whether to cache it, reads and writes blocks, and
 * closes it (4.4.1). A write locks the block at every copy, updates them all, and unlocks.
 */
import { setup } from 'xstate';
import { present, recipes, type Address, type Effects, type RegisterCall } from '../../src/index.ts';
import { multicast } from './broadcast.ts';
import type { Addressed, FileCachingMessage, FileCachingNote, Job, ProcessMessage } from './messages.ts';

/** Whom a process talks to about one file. `local` and `roster` are on its own machine. */
interface Contacts {
  readonly local: Address;
  readonly roster: Address;
  readonly master: Address;
  readonly directory: Address;
  readonly repeater: Address | undefined;
}

interface ProcessSettings {
  readonly machine: number;
  readonly arrivals: Address;
  readonly files: readonly Contacts[];
}

interface ProcessContext {
  settings: ProcessSettings;
  job: Job | undefined;
  arrivedAt: number;
  /** How many of the job's accesses are done. */
  done: number;
  /** For the write under way: every copy, the server's first. */
  copies: Address[];
  awaited: Address[];
  version: number;
}

type Io = Effects<ProcessMessage, FileCachingMessage>;

export const fileProcessRecipes = recipes<ProcessContext, ProcessMessage, FileCachingMessage>();
const { action, guard } = fileProcessRecipes;

function jobOf({ job }: Readonly<ProcessContext>): Job {
  return present(job, 'the job');
}

function contactsOf(context: ProcessContext): Contacts {
  return present(context.settings.files[jobOf(context).file], 'the file');
}

export function blockOf(context: Readonly<ProcessContext>): number {
  return present(jobOf(context).accesses[context.done], 'the access').block;
}

function noteCall(context: ProcessContext, io: Io, call: RegisterCall<number>): void {
  io.note<FileCachingNote>({
    type: 'invoke',
    call: { file: jobOf(context).file, block: blockOf(context), ...call },
  });
}

function askCopies(context: ProcessContext, io: Io, message: Addressed): void {
  context.awaited = [...context.copies];
  multicast(io, context.copies, message, contactsOf(context));
}

export const fileProcess = setup({
  types: {} as { context: ProcessContext; events: ProcessMessage; input: ProcessSettings },
  guards: {
    nextIsRead: guard((context) => jobOf(context).accesses[context.done]?.kind === 'read'),
    nextIsWrite: guard((context) => jobOf(context).accesses[context.done]?.kind === 'write'),
    allAnswered: guard(({ awaited }) => awaited.length === 0),
  },
  actions: {
    open: action<'start'>((context, { job, arrivedAt }, io) => {
      context.job = job;
      context.arrivedAt = arrivedAt;
      io.send(contactsOf(context).directory, { type: 'open', machine: context.settings.machine });
    }),
    decide: action<'opened'>((context, { users, listing }, io) => {
      const { roster, local } = contactsOf(context);
      io.send(roster, { type: 'listed', listing });
      io.send(local, { type: 'decide', users, ratio: jobOf(context).ratio });
    }),
    read: action((context, _event, io) => {
      const block = blockOf(context);
      io.note<FileCachingNote>({ type: 'readBegan', file: jobOf(context).file, block });
      noteCall(context, io, { type: 'read' });
      io.send(contactsOf(context).local, { type: 'read', block, path: [io.self] });
    }),
    endRead: action<'block'>((context, { block, version }, io) => {
      io.note<FileCachingNote>({ type: 'readEnded', file: jobOf(context).file, block, version });
      io.note<FileCachingNote>({ type: 'ok', result: version });
      io.count('reads');
      context.done++;
    }),
    beginWrite: action((context, _event, io) => io.send(contactsOf(context).roster, { type: 'beginWrite' })),
    listCopies: action<'caches'>((context, { caches }) => {
      context.copies = [contactsOf(context).master, ...caches];
    }),
    lock: action((context, _event, io) =>
      askCopies(context, io, { type: 'lock', block: blockOf(context), writer: io.self }),
    ),
    takeNumber: action<'granted'>((context, { version }) => {
      context.version = Math.max(context.version, version);
    }),
    tickOff: action(({ awaited }, _event, io) => {
      const index = awaited.indexOf(io.sender);
      if (index >= 0) awaited.splice(index, 1);
    }),
    update: action((context, _event, io) => {
      const { version } = context;
      // Only now has the write a value. A later call leaves fewer orders, so this asks more than it must.
      noteCall(context, io, { type: 'write', value: version });
      askCopies(context, io, { type: 'write', block: blockOf(context), version, writer: io.self });
    }),
    unlock: action((context, _event, io) => {
      const unlock = { type: 'unlock', block: blockOf(context), writer: io.self } as const;
      multicast(io, context.copies, unlock, contactsOf(context));
    }),
    endWrite: action((context, _event, io) => {
      const { version } = context;
      io.note<FileCachingNote>({
        type: 'writeEnded',
        file: jobOf(context).file,
        block: blockOf(context),
        version,
      });
      io.note<FileCachingNote>({ type: 'ok', result: null });
      io.count('writes');
      io.count('copiesWritten', context.copies.length);
      io.send(contactsOf(context).roster, { type: 'endWrite' });
      context.done++;
      context.copies = [];
      context.version = 0;
    }),
    close: action((context, _event, io) => {
      const { settings, arrivedAt, done } = context;
      const { directory, local } = contactsOf(context);
      const reads = jobOf(context).accesses.filter(({ kind }) => kind === 'read').length;
      io.send(directory, { type: 'close', machine: settings.machine });
      io.send(local, { type: 'used', reads, writes: done - reads });
      io.send(settings.arrivals, { type: 'exited' });
      io.note<FileCachingNote>({ type: 'processEnded', arrivedAt });
      // In a search time stands still, and arrivals lie in the future.
      io.observe('responseMicros', Math.max(0, io.now - arrivedAt));
      context.job = undefined;
      context.arrivedAt = context.done = 0;
    }),
  },
}).createMachine({
  id: 'process',
  context: ({ input }) => ({
    settings: input,
    job: undefined,
    arrivedAt: 0,
    done: 0,
    copies: [],
    awaited: [],
    version: 0,
  }),
  initial: 'idle',
  states: {
    idle: { on: { start: { target: 'opening', actions: 'open' } } },
    opening: { on: { opened: { target: 'deciding', actions: 'decide' } } },
    deciding: { on: { decided: 'running' } },
    running: {
      always: [
        { guard: 'nextIsRead', target: 'reading' },
        { guard: 'nextIsWrite', target: 'writing' },
        { target: 'idle', actions: 'close' },
      ],
    },
    reading: { entry: 'read', on: { block: { target: 'running', actions: 'endRead' } } },
    writing: {
      initial: 'listing',
      states: {
        listing: { entry: 'beginWrite', on: { caches: { target: 'locking', actions: 'listCopies' } } },
        locking: {
          entry: 'lock',
          on: { granted: { actions: ['takeNumber', 'tickOff'] } },
          always: { guard: 'allAnswered', target: 'updating' },
        },
        updating: {
          entry: 'update',
          on: { written: { actions: 'tickOff' } },
          always: { guard: 'allAnswered', target: '#process.running', actions: ['unlock', 'endWrite'] },
        },
      },
    },
  },
});
