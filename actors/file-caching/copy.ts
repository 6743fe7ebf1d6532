/**
 * One file on one machine: the server's master copy, a cache, or no copy at all (4.4.1). Reads travel from
 * machine to machine towards the server until one has the block, and the caches on the way back keep it.
 *
 * Writers ask for all their locks at once, so they must not wait for each other in more than one place.
 * They queue at the server alone. At a cache they share the lock, which only holds off readers.
 *
 * A block on its way may be overtaken by a write. So a cache keeps only a block that it expects: the
 * request passed while the cache existed, and nobody has locked the block there since.
 */
import { setup } from 'xstate';
import { present, recipes, type Address, type Effects } from '../../src/index.ts';
import type { DiskReply, DiskRequest } from '../hardware/index.ts';
import type { Block, CopyMessage, FileCachingMessage, FileCachingNote, Lock, Read } from './messages.ts';
import type { Strategy } from './strategies.ts';

interface CopySettings {
  readonly machine: number;
  /** The next copy on the way to the server, which itself has none. */
  readonly upstream: Address | undefined;
  readonly directory: Address;
  readonly disk: Address;
  /** Where the file starts on the disk. */
  readonly firstBlock: number;
  readonly strategy: Strategy;
  /** After this many more accesses, an access counts 1/e as much towards the estimated ratio. */
  readonly memory: number;
}

interface CopyContext {
  settings: CopySettings;
  /** The blocks in the cache. Their contents are on the disk. */
  blocks: Set<number>;
  expected: { reader: Address | undefined; block: number }[];
  /** Kept with or without a cache, since a lock may arrive before a cache is confirmed or after its flush. */
  locks: Map<number, { holders: Address[]; waiting: (Read | Lock)[] }>;
  /** On the server, how many writes of each block have been numbered. */
  numbered: Map<number, number>;
  /** The way back for each request in the disk's queue: empty where nobody waits. */
  atDisk: Address[][];
  /** The process whose open is creating or flushing the cache. */
  opener: Address | undefined;
  history: { reads: number; writes: number };
}

type CopyEvent = CopyMessage | DiskReply;
type Io = Effects<CopyEvent, FileCachingMessage | DiskRequest>;

export const copyRecipes = recipes<CopyContext, CopyEvent, FileCachingMessage | DiskRequest>();
const { action, guard } = copyRecipes;

function isServer({ settings }: Readonly<CopyContext>): boolean {
  return settings.upstream === undefined;
}

function wantsCache(
  { settings, history }: Readonly<CopyContext>,
  { users, ratio }: { users: number; ratio: number },
  cached: boolean,
): boolean {
  return settings.strategy({ cached, users, ratio, estimatedRatio: history.reads / history.writes });
}

function sendBack(io: Io, { block, version, path }: Omit<Block, 'type'>): void {
  io.send(present(path.at(-1), 'the way back'), { type: 'block', block, version, path: path.slice(0, -1) });
}

function store(
  { settings, atDisk }: CopyContext,
  io: Io,
  block: number,
  version: number,
  path: Address[],
): void {
  atDisk.push(path);
  io.send(settings.disk, { type: 'diskWrite', block: settings.firstBlock + block, tag: block, version });
}

function requestChange(context: CopyContext, io: Io, caching: boolean): void {
  const { directory, machine } = context.settings;
  context.opener = io.sender;
  io.send(directory, { type: 'change', machine, caching });
}

const waitIfLocked = { guard: 'readMustWait', actions: 'wait' } as const;

export const copy = setup({
  types: {} as { context: CopyContext; events: CopyEvent; input: CopySettings },
  guards: {
    isServer: guard(isServer),
    shouldCache: guard<'decide'>((context, event) => wantsCache(context, event, false)),
    shouldFlush: guard<'decide'>((context, event) => !wantsCache(context, event, true)),
    readMustWait: guard<'read'>(({ locks }, { block }) => locks.has(block)),
    writerMustWait: guard<'lock'>((context, { block }) => isServer(context) && context.locks.has(block)),
    holdsLock: guard<'unlock'>(
      ({ locks }, { block, writer }) => locks.get(block)?.holders.includes(writer) ?? false,
    ),
    hasBlock: guard<'read'>(({ blocks }, { block }) => blocks.has(block)),
    blockIsExpected: guard<'block'>(({ expected }, { block, path }) =>
      expected.some((entry) => entry.block === block && entry.reader === path[0]),
    ),
  },
  actions: {
    proceed: action((_context, _event, io) => io.send(io.sender, { type: 'decided' })),
    createCache: action((context, _event, io) => {
      io.count('cachesCreated');
      requestChange(context, io, true);
    }),
    flushCache: action((context, _event, io) => {
      context.blocks.clear();
      context.expected = [];
      io.count('cachesFlushed');
      requestChange(context, io, false);
    }),
    resumeOpener: action((context, _event, io) => {
      io.send(present(context.opener, 'the opener'), { type: 'decided' });
      context.opener = undefined;
    }),
    remember: action<'used'>(({ history, settings }, { reads, writes }) => {
      const kept = Math.exp(-(reads + writes) / settings.memory);
      history.reads = history.reads * kept + reads;
      history.writes = history.writes * kept + writes;
    }),

    serveRead: action<'read'>(({ settings, atDisk }, { block, path }, io) => {
      atDisk.push(path);
      io.send(settings.disk, { type: 'diskRead', block: settings.firstBlock + block, tag: block });
    }),
    countHit: action<'read'>((_context, { path }, io) => {
      io.count(path.length === 1 ? 'cacheHits' : 'interceptedReads');
      if (path.length > 1) io.note<FileCachingNote>({ type: 'intercepted' });
    }),
    expectBlock: action<'read'>(({ expected }, { block, path }) => {
      expected.push({ reader: path[0], block });
    }),
    passReadOn: action<'read'>(({ settings }, { block, path }, io) => {
      io.send(present(settings.upstream, 'the next copy'), { type: 'read', block, path: [...path, io.self] });
    }),
    keepBlock: action<'block'>((context, { block, version, path }, io) => {
      context.expected = context.expected.filter((entry) => entry.block !== block);
      // The disk serves in order, so no later read can get there before this write.
      context.blocks.add(block);
      store(context, io, block, version, []);
      if (path.length === 1) return;
      io.count('blocksCachedEnRoute');
      io.note<FileCachingNote>({ type: 'cachedEnRoute' });
    }),
    refuseBlock: action((_context, _event, io) => io.note<FileCachingNote>({ type: 'blockRefused' })),
    passBlockBack: action<'block'>((_context, event, io) => sendBack(io, event)),

    wait: action<'read' | 'lock'>(({ locks }, event, io) => {
      io.count('lockWaits');
      present(locks.get(event.block), 'the lock').waiting.push(event);
    }),
    grant: action<'lock'>((context, { block, writer }, io) => {
      const lock = context.locks.get(block);
      if (lock) lock.holders.push(writer);
      else context.locks.set(block, { holders: [writer], waiting: [] });
      if (context.expected.length > 0)
        context.expected = context.expected.filter((entry) => entry.block !== block);
      io.send(writer, { type: 'granted', version: context.numbered.get(block) ?? 0 });
    }),
    numberWrite: action<'lock'>(({ numbered }, { block }) => {
      numbered.set(block, (numbered.get(block) ?? 0) + 1);
    }),
    release: action<'unlock'>(({ locks }, { block, writer }, io) => {
      const { holders, waiting } = present(locks.get(block), 'the lock');
      // One entry only: the writer's next lock may have overtaken this unlock.
      holders.splice(holders.indexOf(writer), 1);
      if (holders.length > 0) return;
      locks.delete(block);
      for (const request of waiting) io.send(io.self, request);
    }),
    addBlock: action<'write'>(({ blocks }, { block }) => void blocks.add(block)),
    storeWrite: action<'write'>((context, { block, version, writer }, io) =>
      store(context, io, block, version, [writer]),
    ),
    skipWrite: action<'write'>((_context, { writer }, io) => io.send(writer, { type: 'written' })),
    answerFromDisk: action<DiskReply['type']>(({ atDisk }, { type, tag, version }, io) => {
      const path = present(atDisk.shift(), 'a disk request');
      if (type === 'diskReadDone') sendBack(io, { block: tag, version, path });
      else for (const writer of path) io.send(writer, { type: 'written' });
    }),
  },
}).createMachine({
  id: 'copy',
  context: ({ input }) => ({
    settings: input,
    blocks: new Set(),
    expected: [],
    locks: new Map(),
    numbered: new Map(),
    atDisk: [],
    opener: undefined,
    history: { reads: 1, writes: 1 },
  }),
  initial: 'starting',
  states: {
    starting: { always: [{ guard: 'isServer', target: 'master' }, { target: 'uncached' }] },
    master: {
      on: {
        read: [waitIfLocked, { actions: 'serveRead' }],
        lock: [{ guard: 'writerMustWait', actions: 'wait' }, { actions: ['numberWrite', 'grant'] }],
        write: { actions: 'storeWrite' },
      },
    },
    uncached: { on: { decide: { guard: 'shouldCache', target: 'creating', actions: 'createCache' } } },
    creating: { on: { acknowledged: { target: 'cached', actions: 'resumeOpener' } } },
    cached: {
      on: {
        decide: { guard: 'shouldFlush', target: 'flushing', actions: 'flushCache' },
        read: [
          waitIfLocked,
          { guard: 'hasBlock', actions: ['serveRead', 'countHit'] },
          { actions: ['expectBlock', 'passReadOn'] },
        ],
        block: [
          { guard: 'blockIsExpected', actions: ['keepBlock', 'passBlockBack'] },
          { actions: ['refuseBlock', 'passBlockBack'] },
        ],
        write: { actions: ['addBlock', 'storeWrite'] },
      },
    },
    flushing: { on: { acknowledged: { target: 'uncached', actions: 'resumeOpener' } } },
  },
  on: {
    decide: { actions: 'proceed' },
    used: { actions: 'remember' },
    read: { actions: 'passReadOn' },
    block: { actions: 'passBlockBack' },
    lock: [{ guard: 'writerMustWait', actions: 'wait' }, { actions: 'grant' }],
    write: { actions: 'skipWrite' },
    unlock: { guard: 'holdsLock', actions: 'release' },
    diskReadDone: { actions: 'answerFromDisk' },
    diskWriteDone: { actions: 'answerFromDisk' },
  },
});
