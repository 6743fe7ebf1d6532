/** A page's way out of a node: written if it is dirty, and then forwarded or discarded. */
import type { PageId } from '../../../../actors/gms/pages.ts';
import type { Address } from '../../../../src/index.ts';
import { isFile } from '../pages.ts';
import { evict, hasVanished, isLastVisit } from './evictions.ts';
import type { LeavingFrame, LocalFrame } from './ledger.ts';
import { notePutpage } from './lru-share.ts';
import { judgePlacement } from './placement.ts';
import { dueAnswer, networkIsQuiet, stir } from './quiet.ts';
import { count, type EventOf, type Victim, type Visit } from './sight.ts';

const waiting = (
  { usedAt }: { usedAt: number },
  version: number,
  stage: LeavingFrame['stage'],
  request: number | undefined,
): LeavingFrame => ({ usedAt, version, stage, request, displaced: false, due: undefined });

/** Whether the disk lacks what the workload wrote to it. */
function isDirty({ sight }: Visit, page: PageId, frame: LocalFrame | LeavingFrame): boolean {
  const written = 'written' in frame ? frame.written : ['cleaning', 'rewritten'].includes(frame.stage);
  return written || frame.version > (sight.ledger.onDisk.get(page) ?? 0);
}

export function followWrite(
  visit: Visit,
  page: PageId,
  event: EventOf<'diskWrite' | 'fileWrite'>,
): Victim | undefined {
  const { sight, host, record } = visit;
  const frame = record.local.get(page);
  const name = sight.name(page);
  const request = 'request' in event ? event.request : undefined;
  const leaving = record.leaving.get(page);
  if (leaving?.stage === 'rewritten') {
    if (record.warmup === 0) count(visit, 'diskWrites');
    if (event.version <= leaving.version)
      sight.refute('writeBack', `${host} wrote back ${name} without its workload's write`);
    Object.assign(leaving, { stage: 'writing', version: event.version, request });
    return undefined;
  }
  if (!frame) {
    if (leaving?.stage !== 'writing' || leaving.version !== event.version)
      sight.refute('writeBack', `${host} wrote back ${name}, and holds no such dirty page`);
    return undefined;
  }
  if (record.warmup === 0) count(visit, 'diskWrites');
  if (!frame.written) sight.refute('writeBack', `${host} wrote back ${name}, which its workload only read`);
  else if (event.version <= frame.version)
    sight.refute('writeBack', `${host} wrote back ${name} without its workload's write`);
  record.leaving.set(page, waiting(frame, event.version, 'writing', request));
  return evict(visit, { page, frame, hops: 0 });
}

/** Judges a local page as it is offered to `target`, whether it comes from memory or has just been written. */
function offer(
  visit: Visit,
  page: PageId,
  target: Address,
): { frame?: LocalFrame | LeavingFrame; victim?: Victim } {
  const { sight, host, record } = visit;
  const frame = record.local.get(page) ?? record.leaving.get(page);
  const name = sight.name(page);
  if (!frame) {
    sight.refute('references', `${host} sent off ${name}, which it does not hold`);
    return {};
  }
  if (isDirty(visit, page, frame))
    sight.refute('clean', `${host} offers ${name} to ${target} while it is dirty`);
  if ('displaced' in frame && frame.displaced)
    sight.refute('oldest', `${host} forwards ${name}, which a putpage has replaced`);
  const victim = { page, frame, hops: 0, target };
  judgePlacement(visit, victim);
  if ('written' in frame) return { frame, victim: evict(visit, victim) };
  record.leaving.delete(page);
  stir(sight, page);
  return { frame };
}

export function followRelease(
  visit: Visit,
  { page, ticket, target }: EventOf<'release'>,
): Victim | undefined {
  const due = dueAnswer(visit, page);
  const { frame, victim } = offer(visit, page, target);
  if (frame) visit.record.leaving.set(page, { ...waiting(frame, frame.version, 'asking', ticket), due });
  return victim;
}

export function followPutpage(visit: Visit, target: Address, event: EventOf<'putpage'>): Victim | undefined {
  const { sight, host, record } = visit;
  const { page, ticket, hops } = event;
  const name = sight.name(page);
  const copy = record.global.get(page);
  const moves = copy?.ticket === ticket;
  const frame = moves ? copy : (record.leaving.get(page) ?? record.local.get(page));
  let victim: Victim | undefined;
  if (moves) {
    victim = { page, frame: copy, hops: copy.hops, target };
    judgePlacement(visit, victim);
    evict(visit, victim);
  } else if (isFile(sight.peers, page)) {
    const asked = record.leaving.get(page);
    if (asked?.stage !== 'granted' || asked.request !== ticket)
      sight.refute('permission', `${host} made a global copy of ${name} that its directory has not granted`);
    record.leaving.delete(page);
  } else {
    if (record.loans.has(page))
      sight.refute('permission', `${host} lent ${name} again, and does not know that its last copy is gone`);
    ({ victim } = offer(visit, page, target));
    record.loans.set(page, { ticket, hops, holder: target, spent: false, confirmed: true });
  }
  if (event.version !== frame?.version)
    sight.refute('clean', `${host} sent other contents for ${name} than it holds`);
  if (event.usedAt !== frame?.usedAt || hops !== (moves ? copy.hops : 0) + 1)
    sight.refute('oldest', `${host} sent ${name} with another age or count of hops than it has`);
  notePutpage(visit, ticket);
  return victim;
}

/** For what a page that is on its way out may be waiting for. */
export function hearOfLeaving(
  { sight, host, record }: Visit,
  event: EventOf<'diskWriteDone' | 'fileWritten' | 'granted' | 'duplicate' | 'leavingTimeout'>,
): void {
  const page = 'tag' in event ? event.tag : event.page;
  const frame = record.leaving.get(page);
  if (frame?.stage === 'writing') {
    if ('tag' in event || (event.type === 'fileWritten' && event.request === frame.request))
      frame.stage = 'written';
    return;
  }
  const timedOut = event.type === 'leavingTimeout';
  if (frame?.stage !== 'asking' || !(timedOut || ('ticket' in event && event.ticket === frame.request)))
    return;
  frame.stage = event.type === 'granted' ? 'granted' : 'refused';
  const name = sight.name(page);
  if (frame.due === 'duplicate' && event.type === 'granted')
    sight.refute('permission', `${host} was granted a global copy of ${name}, which another node holds`);
  else if (frame.due && frame.due !== event.type && (!timedOut || networkIsQuiet(sight)))
    sight.refute('drops', `the directory did not answer ${host} with "${frame.due}" for ${name}`);
}

/** For a page that the node has let go of without forwarding it. */
export function judgeDropped(visit: Visit, page: PageId): void {
  const { sight, host, record } = visit;
  const frame = record.leaving.get(page);
  if (!frame) return;
  record.leaving.delete(page);
  stir(sight, page);
  if (frame.stage === 'cleaning' || frame.stage === 'rewritten')
    sight.refute('writeBack', `${host} discarded ${sight.name(page)}, and its workload's write with it`);
  else if (isDirty(visit, page, frame))
    sight.refute(
      'lostWrite',
      `${host} takes version ${frame.version} of ${sight.name(page)} for written, and the disk lacks it`,
    );
  else if (frame.stage === 'asking' || frame.stage === 'granted')
    sight.refute('drops', `${host} dropped ${sight.name(page)}, which its directory had not refused`);
  else if (frame.stage !== 'refused' && !frame.displaced) judgePlacement(visit, { page, frame, hops: 0 });
}

export function settleLeaving(visit: Visit): void {
  for (const [page, { stage }] of visit.record.leaving) {
    const isDue = stage === 'written' || stage === 'refused' || isLastVisit(visit);
    if (isDue && hasVanished(visit, visit.frames?.leaving, page)) judgeDropped(visit, page);
  }
}

/** For a victim that has no target. */
export function judgeDiscard(visit: Visit, victim: Victim, displaced: boolean): void {
  const { sight, host, record } = visit;
  const { page, frame, hops } = victim;
  if (hops === 0 && record.cleaning.has(page))
    record.leaving.set(page, waiting(frame, frame.version, 'cleaning', undefined));
  const writing = hops === 0 ? record.leaving.get(page) : undefined;
  if (writing) writing.displaced = displaced;
  else if ('written' in frame && frame.written)
    sight.refute('writeBack', `${host} discarded ${sight.name(page)}, and its workload's write with it`);
  else if (!displaced) judgePlacement(visit, victim);
}
