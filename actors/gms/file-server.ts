/** An NFS server: a write-through LRU cache in front of a disk. Clients repeat what it does not answer. */
import { setup } from 'xstate';
import { present, recipes, type Address } from '../../src/index.ts';
import type { DiskReply, DiskRequest } from '../hardware/index.ts';
import { diskOf } from './addresses.ts';
import { addPage, ageQueue, oldestPage, removePage, touchPage, type AgeQueue } from './age-queue.ts';
import type { FileRequest, GmsMessage } from './messages.ts';
import { pageNumber, type PageId } from './pages.ts';
import type { Settings } from './settings.ts';

interface FileServerInput {
  settings: Settings;
  cacheFrames: number;
  /** Durable, as an inode is, so that a late or repeated write cannot undo a newer one. */
  newest: Map<PageId, number>;
}

interface FileServerContext extends FileServerInput {
  cache: AgeQueue<{ version: number; usedAt: number }>;
  uses: number;
  /** In the order of the disk's queue. */
  waiting: { client: Address; page: PageId; request: number }[];
}

type FileServerEvent = FileRequest | DiskReply;

export const fileServerRecipes = recipes<FileServerContext, FileServerEvent, GmsMessage | DiskRequest>();
const { action, guard } = fileServerRecipes;

export const fileServer = setup({
  types: {} as { context: FileServerContext; events: FileServerEvent; input: FileServerInput },
  guards: {
    isCached: guard<'fileRead'>(({ cache }, { page }) => cache.frames.has(page)),
    isRepeat: guard<FileRequest['type']>(({ waiting }, { request }) =>
      waiting.some((each) => each.request === request),
    ),
    nobodyWaits: guard(({ waiting }) => waiting.length === 0),
  },
  actions: {
    answerFromCache: action<'fileRead'>((context, { page, request }, io) => {
      const frame = present(context.cache.frames.get(page), 'the cached page');
      touchPage(context.cache, page, frame, ++context.uses);
      io.send(io.sender, { type: 'fileData', page, request, version: frame.version, cached: true });
    }),
    read: action<'fileRead'>((context, { page, request }, io) => {
      context.waiting.push({ client: io.sender, page, request });
      io.send(diskOf(io.self), {
        type: 'diskRead',
        block: pageNumber(context.settings.peers, page),
        tag: page,
      });
    }),
    write: action<'fileWrite'>((context, { page, request, version: written }, io) => {
      const version = Math.max(written, context.newest.get(page) ?? 0);
      context.newest.set(page, version);
      context.waiting.push({ client: io.sender, page, request });
      io.send(diskOf(io.self), {
        type: 'diskWrite',
        block: pageNumber(context.settings.peers, page),
        tag: page,
        version,
      });
    }),
    answerFromDisk: action<DiskReply['type']>((context, { type, version }, io) => {
      const { cache } = context;
      const { client, page, request } = present(context.waiting.shift(), 'a waiting client');
      if (type === 'diskWriteDone') io.send(client, { type: 'fileWritten', page, request });
      else io.send(client, { type: 'fileData', page, request, version, cached: false });
      if (context.cacheFrames === 0) return;
      removePage(cache, page);
      addPage(cache, page, { version, usedAt: ++context.uses });
      if (cache.frames.size > context.cacheFrames)
        removePage(cache, present(oldestPage(cache), 'a cached page'));
    }),
  },
}).createMachine({
  id: 'fileServer',
  context: ({ input: { settings, cacheFrames, newest } }) => ({
    settings,
    cacheFrames,
    newest,
    cache: ageQueue(),
    uses: 0,
    waiting: [],
  }),
  initial: 'idle',
  states: {
    idle: {},
    awaitingDisk: {
      always: { guard: 'nobodyWaits', target: 'idle' },
      on: { diskReadDone: { actions: 'answerFromDisk' }, diskWriteDone: { actions: 'answerFromDisk' } },
    },
  },
  on: {
    fileRead: [
      { guard: 'isRepeat' },
      { guard: 'isCached', actions: 'answerFromCache' },
      { target: '.awaitingDisk', actions: 'read' },
    ],
    fileWrite: [{ guard: 'isRepeat' }, { target: '.awaitingDisk', actions: 'write' }],
  },
});
