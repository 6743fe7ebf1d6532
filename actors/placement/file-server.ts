/**
 * The file server, which holds the latest dump of each process. Fault model: a crash loses the requests.
 * A dump replaces the one before it, and is acknowledged, only when all three of its files are on the disk.
 */
import { setup } from 'xstate';
import { present, type Address } from '../../src/index.ts';
import type { DiskReply } from '../hardware/index.ts';
import { placementRecipes, type Heard } from './messages.ts';
import type { Dump } from './process.ts';

type FileServerEvent = Heard<'writeDump' | 'readDump' | 'removeDump'> | DiskReply;

interface Request {
  client: Address;
  pid: number;
  number: number;
  /** Undefined for a read. */
  dump: Dump | undefined;
}

interface FileServerInput {
  disk: Address;
  dumps: Map<number, Dump>;
}

interface FileServerContext extends FileServerInput {
  requests: Request[];
  filesDone: number;
}

export const filesPerDump = 3;
export const fileServerRecipes = placementRecipes<FileServerContext, FileServerEvent>();
const { action, guard } = fileServerRecipes;
const current = ({ requests }: FileServerContext): Request => present(requests[0], 'a request');

export const fileServer = setup({
  types: {} as { context: FileServerContext; events: FileServerEvent; input: FileServerInput },
  guards: {
    writeIsNext: guard(({ requests }) => requests[0]?.dump !== undefined),
    requestWaits: guard(({ requests }) => requests.length > 0),
    filesRemain: guard(({ filesDone }) => filesDone + 1 < filesPerDump),
  },
  actions: {
    enqueue: action<'writeDump' | 'readDump'>(({ requests }, event, io) => {
      const { pid, number } = event;
      const dump = event.type === 'writeDump' ? event.dump : undefined;
      const isRetry = (other: Request): boolean =>
        other.client === io.sender && other.pid === pid && other.number === number;
      if (!requests.some(isRetry)) requests.push({ client: io.sender, pid, number, dump });
    }),
    writeFile: action(({ disk, filesDone }, _event, io) => {
      io.send(disk, { type: 'diskWrite', block: filesDone, tag: 0, version: 0 });
    }),
    readFile: action(({ disk, filesDone }, _event, io) => {
      io.send(disk, { type: 'diskRead', block: filesDone, tag: 0 });
    }),
    countFile: action((context) => void context.filesDone++),
    commit: action((context) => {
      const { pid, number, dump } = current(context);
      // A write that was delayed in the network must not undo a later one.
      if (dump && number > (context.dumps.get(pid)?.number ?? 0)) context.dumps.set(pid, dump);
    }),
    acknowledge: action((context, _event, io) => {
      const { client, pid, number } = current(context);
      io.send(client, { type: 'dumpWritten', pid, number });
    }),
    answer: action((context, _event, io) => {
      const { client, pid, number } = current(context);
      io.send(client, { type: 'dumpRead', pid, number, dump: context.dumps.get(pid) });
    }),
    finish: action((context) => {
      context.requests.shift();
      context.filesDone = 0;
    }),
    remove: action<'removeDump'>(({ dumps }, { pid }) => void dumps.delete(pid)),
  },
}).createMachine({
  id: 'fileServer',
  context: ({ input }) => ({ ...input, requests: [], filesDone: 0 }),
  initial: 'idle',
  states: {
    idle: {
      always: [
        { guard: 'writeIsNext', target: 'writing' },
        { guard: 'requestWaits', target: 'reading' },
      ],
    },
    writing: {
      entry: 'writeFile',
      on: {
        diskWriteDone: [
          { guard: 'filesRemain', actions: ['countFile', 'writeFile'] },
          { target: 'idle', actions: ['commit', 'acknowledge', 'finish'] },
        ],
      },
    },
    reading: {
      entry: 'readFile',
      on: {
        diskReadDone: [
          { guard: 'filesRemain', actions: ['countFile', 'readFile'] },
          { target: 'idle', actions: ['answer', 'finish'] },
        ],
      },
    },
  },
  on: {
    writeDump: { actions: 'enqueue' },
    readDump: { actions: 'enqueue' },
    removeDump: { actions: 'remove' },
  },
});
