/** An exact baseline writes its oldest pages ahead of need, and keeps them. Until the disk has a page, it is dirty. */
import type { PageId } from '../../../../actors/gms/pages.ts';
import { available, count, type EventOf, type Visit } from './sight.ts';

/** The written pages that a fault which begins in this event must set on their way to disk. */
export function dueCleaning({ seen, record, profile }: Visit): Set<PageId> {
  const due = new Set<PageId>();
  const asks = ['fetch', 'getpage', 'serve', 'diskRead', 'fileRead'];
  if (!profile.cleanList || record.fault || !seen.sent.some(({ event }) => asks.includes(event.type)))
    return due;
  const { freeLow, freeHigh } = profile.cleanList;
  const left = available(profile.frames, record) - 1;
  const isCovered = record.faultsCovered > 0 || left >= freeLow;
  record.faultsCovered = isCovered ? Math.max(0, record.faultsCovered - 1) : freeHigh - freeLow;
  if (isCovered) return due;
  const globalUses = [...record.global.values()].map(({ usedAt }) => usedAt);
  let olderLocals = 0;
  for (const [page, { usedAt, written }] of record.local) {
    const older = olderLocals++ + globalUses.filter((use) => use <= usedAt).length;
    if (left + older >= freeHigh) break;
    if (written && !record.cleaning.has(page)) due.add(page);
  }
  return due;
}

/** Whether this write leaves its page in memory: it is one of those `due`, or repeats one. */
export function followCleaning(
  visit: Visit,
  due: Set<PageId>,
  page: PageId,
  event: EventOf<'diskWrite' | 'fileWrite'>,
): boolean {
  const { sight, host, record } = visit;
  const { version } = event;
  const request = 'request' in event ? event.request : undefined;
  const begun = record.cleaning.get(page);
  if (begun) {
    if (request === undefined || request !== begun.request || version !== begun.version)
      sight.refute('writeBack', `${host} wrote back ${sight.name(page)} while it was being written`);
    return true;
  }
  if (!due.delete(page)) return false;
  if (record.warmup === 0) count(visit, 'diskWrites');
  if (version <= (record.local.get(page)?.version ?? 0))
    sight.refute('writeBack', `${host} wrote back ${sight.name(page)} without its workload's write`);
  record.cleaning.set(page, { version, request, overtaken: false });
  return true;
}

export function judgeCleaning({ sight, host }: Visit, [missed]: Set<PageId>): void {
  if (missed !== undefined)
    sight.refute('freeList', `${host} has not begun to write ${sight.name(missed)}, which is soon to go`);
}

export function hearCleaned({ record }: Visit, event: EventOf<'diskWriteDone' | 'fileWritten'>): void {
  const page = 'tag' in event ? event.tag : event.page;
  const write = record.cleaning.get(page);
  if (!write || ('request' in event && event.request !== write.request)) return;
  record.cleaning.delete(page);
  const { version, overtaken } = write;
  const resident = record.local.get(page);
  const leaving = record.leaving.get(page);
  if (resident) Object.assign(resident, { version, written: overtaken });
  else if (leaving) Object.assign(leaving, { version, stage: overtaken ? 'rewritten' : 'written' });
}
