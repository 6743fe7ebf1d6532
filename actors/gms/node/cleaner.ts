/**
 * An exact baseline, or a lone node, keeps no frames free, and would wait for every write. So it writes its oldest pages when
 * the pageout daemon of any other node would, and leaves them in memory until LRU takes them.
 */
import { present } from '../../../src/index.ts';
import { oldestPages } from '../age-queue.ts';
import type { GmsNote } from '../notes.ts';
import { isShared, type PageId } from '../pages.ts';
import { nodeRecipes, type LocalFrame, type NodeContext, type NodeEffects, type Write } from './context.ts';
import { askFileServer, freshNumber, writeDisk, writtenPage, type WriteDone } from './helpers.ts';

const { action, guard } = nodeRecipes;

const cleaningTimer = (page: PageId): string => `cleaning ${page}`;

function writeFile(context: NodeContext, io: NodeEffects, page: PageId, { version, request }: Write): void {
  const waitMicros = askFileServer(context, io, { type: 'fileWrite', page, request, version });
  io.after(waitMicros, { type: 'cleaningTimeout', page }, { name: cleaningTimer(page), patient: true });
}

function startWrite(context: NodeContext, io: NodeEffects, page: PageId, frame: LocalFrame): void {
  const shared = isShared(context.settings.peers, page);
  frame.cleaning = { version: frame.version, request: shared ? freshNumber(context) : -1 };
  if (shared) writeFile(context, io, page, frame.cleaning);
  else writeDisk(context, io, page, frame.version);
  if (context.warmupReferences === 0) io.count('diskWrites');
}

/** The local pages that the next `count` evictions would take. Of two of one age, the global goes first. */
function nextVictims({ local, global }: NodeContext, count: number): PageId[] {
  const globals = oldestPages(global, count);
  return oldestPages(local, count)
    .filter(({ usedAt }, rank) => rank + globals.filter((each) => each.usedAt <= usedAt).length < count)
    .map(({ page }) => page);
}

const frameOf = ({ local, leaving }: NodeContext, page: PageId): LocalFrame =>
  present(local.frames.get(page) ?? leaving.get(page), 'the page');

function endsCleaning(frames: ReadonlyMap<PageId, LocalFrame>, event: WriteDone): boolean {
  const write = frames.get(writtenPage(event))?.cleaning;
  return write !== undefined && ('tag' in event || event.request === write.request);
}

export const cleanerGuards = {
  residentIsCleaned: guard<'diskWriteDone' | 'fileWritten'>(({ local }, event) =>
    endsCleaning(local.frames, event),
  ),
  victimIsCleaned: guard<'diskWriteDone' | 'fileWritten'>(({ leaving }, event) =>
    endsCleaning(leaving, event),
  ),
};

export const cleanerActions = {
  /** Follows each claim of a frame. */
  cleanAhead: action((context, _event, io) => {
    const { profile, cleanedAhead } = context;
    if (!profile.cleanList) return;
    if (cleanedAhead) {
      context.cleanedAhead = cleanedAhead - 1;
      return;
    }
    const { freeLow, freeHigh } = profile.cleanList;
    const available = context.free + context.leaving.size;
    if (available >= freeLow) return;
    if (freeHigh > freeLow) context.cleanedAhead = freeHigh - freeLow;
    for (const page of nextVictims(context, freeHigh - available)) {
      const frame = frameOf(context, page);
      if (frame.dirty && !frame.cleaning) startWrite(context, io, page, frame);
    }
  }),
  cleanAgain: action<'cleaningTimeout'>((context, { page }, io) =>
    writeFile(context, io, page, present(frameOf(context, page).cleaning, 'the write')),
  ),
  /** A page that was written meanwhile has a later version, and stays dirty. */
  finishCleaning: action<'diskWriteDone' | 'fileWritten'>((context, event, io) => {
    const page = writtenPage(event);
    const frame = frameOf(context, page);
    const { version } = present(frame.cleaning, 'the write');
    frame.cleaning = undefined;
    frame.dirty = frame.version > version;
    if (event.type === 'fileWritten') io.cancel(cleaningTimer(page));
    io.note<GmsNote>({ type: 'cleaned', page, version });
  }),
};
