/**
 * The truth about uses and writes. A node reads its references in order, and its `compute` says how many it has made.
 * Each needs its page in memory: from earlier, or from the answer to its fault.
 */
import { fileServerAddress } from '../../../../actors/gms/addresses.ts';
import type { PageId } from '../../../../actors/gms/pages.ts';
import type { Address, Reference } from '../../../../src/index.ts';
import { isFile, pageAt } from '../pages.ts';
import { noteGrowth } from './alerts.ts';
import type { Fault, LocalFrame } from './ledger.ts';
import { beginReference, followWaits, readTime } from './pace.ts';
import { dueHolder, networkIsQuiet, stir } from './quiet.ts';
import { noteGone } from './lru-share.ts';
import { count, sentOf, tickMicros, type EventOf, type Visit } from './sight.ts';

/** Two uses at one instant are this far apart. */
const useMicros = 2 ** -10;

export const pageOf = ({ sight, host }: Visit, { page, shared }: Reference): PageId =>
  pageAt(sight.peers, shared ? fileServerAddress : host, page);

function install(visit: Visit, page: PageId): LocalFrame {
  const { sight, host, record } = visit;
  const { fault } = record;
  const version = fault?.page === page ? (fault.answer ?? fault.stray) : undefined;
  const latest = sight.ledger.onDisk.get(page) ?? 0;
  if (version === undefined)
    sight.refute('references', `${host} used ${sight.name(page)}, which it was never given`);
  else if (version !== latest && !isFile(sight.peers, page))
    sight.refute(
      'stale',
      `${host} read version ${version} of ${sight.name(page)}, and the latest is ${latest}`,
    );
  if (record.warmup === 0) {
    count(visit, fault?.asked === 'disk' ? 'diskFaults' : 'globalHits');
    count(visit, 'faultMicros', sight.now - (record.missedAt ?? sight.now));
  }
  record.fault = record.missedAt = undefined;
  return { usedAt: 0, version: version ?? 0, written: false };
}

function use(visit: Visit, reference: Reference, at: number): void {
  const { sight, host, record, settings, profile } = visit;
  const page = pageOf(visit, reference);
  if (profile.paced && sight.now > 0 && at < (reference.atSeconds ?? 0) * 1e6 - tickMicros)
    sight.refute('references', `${host} used ${sight.name(page)} before its time`);
  if (record.local.has(page) && record.warmup === 0) count(visit, 'localHits');
  if (record.warmup > 0) record.countedSince = record.local.has(page) ? at + settings.referenceMicros : at;
  const frame = record.local.get(page) ?? install(visit, page);
  record.warmup = Math.max(0, record.warmup - 1);
  record.lastUse = Math.max(at, record.lastUse + Math.max(useMicros, record.lastUse * Number.EPSILON));
  frame.usedAt = settings.sampleMicros > 0 ? at - (at % settings.sampleMicros) : record.lastUse;
  if (reference.write && !frame.written) stir(sight, page);
  frame.written ||= reference.write;
  const cleaning = record.cleaning.get(page);
  if (cleaning) cleaning.overtaken ||= reference.write;
  record.local.delete(page);
  record.local.set(page, frame);
  visit.used.add(page);
  noteGone(sight, page);
}

export function makeReferences(visit: Visit): void {
  const { sight, seen, host, record, settings } = visit;
  const compute = sentOf(seen, 'compute');
  const read = seen.read.filter((item) => item !== undefined) as Reference[];
  const references = record.next ? [record.next, ...read] : read;
  const made = Math.round((compute?.micros ?? 0) / settings.referenceMicros);
  if (made > references.length || made < references.length - 1)
    return sight.refute('references', `${host} read ${references.length} references, and made ${made}`);
  if ((record.paused || record.finished) && (read.length > 0 || made > (record.fault ? 1 : 0)))
    sight.refute('references', `${host} went on with a workload that is paused or over`);
  let aheadMicros = 0;
  for (const reference of references.slice(0, made)) {
    if (aheadMicros >= settings.quantumMicros) sight.refute('references', `${host} ran beyond its quantum`);
    readTime(visit, reference);
    beginReference(visit, sight.now + aheadMicros);
    use(visit, reference, sight.now + aheadMicros);
    aheadMicros += settings.referenceMicros;
  }
  record.next = references[made];
  if (record.next) readTime(visit, record.next);
  // A node goes on to its next reference when its CPU is done, it is woken, or its job starts or resumes.
  const goesOn = seen.purpose === 'start' || ['computed', 'wake', 'busy'].includes(seen.event.type);
  if (goesOn && !compute && !record.fault && (seen.event.type !== 'busy' || record.missedAt === undefined))
    record.missedAt = record.paused ? undefined : sight.now;
  if (compute) record.missedAt = undefined;
  followWaits(visit, goesOn);
  record.finished ||= read.length < seen.read.length;
}

export function judgeFinish(visit: Visit): void {
  const { sight, host, record } = visit;
  if (!record.finished) sight.refute('references', `${host} ended its job with references still to make`);
  if (record.boot > 0 && record.lastUse === 0) return;
  count(visit, 'runMicros', Math.max(0, sight.now - record.countedSince));
  record.countedSince = sight.now;
}

function beginFault(visit: Visit, page: PageId): Fault {
  const { sight, host, record } = visit;
  if (record.local.has(page))
    sight.refute('references', `${host} faulted on ${sight.name(page)}, which it holds`);
  const holder = dueHolder(visit, page);
  stir(sight, page);
  record.fault = { page, asked: 'nobody', request: undefined, answer: undefined, stray: undefined, holder };
  noteGrowth(visit);
  return record.fault;
}

function judgeFallback(visit: Visit, { page, asked, request, answer, holder }: Fault): void {
  const { sight, seen, host, record } = visit;
  const timedOut = seen.purpose === 'timer';
  const missed = seen.event.type === 'miss' && seen.event.request === request;
  const loan = record.loans.get(page);
  const needlessly = (why: string): void =>
    sight.refute('fetched', `${host} went to disk for ${sight.name(page)}, ${why}`);
  if (asked === 'nobody' && loan && !loan.spent) needlessly('which it has lent, without asking for it');
  if (asked === 'cluster' && (answer !== undefined || !(timedOut || missed)))
    needlessly('though its getpage neither missed nor timed out');
  if (holder !== undefined && (!timedOut || networkIsQuiet(sight))) needlessly(`which ${holder} holds`);
  if (loan) loan.spent = true;
  if (asked === 'cluster' && timedOut) count(visit, 'timeouts');
}

/** Follows a request for `page`, which the next reference needs. `serve` is the look-up in the node's own directory. */
export function followFault(
  visit: Visit,
  page: PageId,
  to: Address,
  event: EventOf<'fetch' | 'getpage' | 'serve' | 'diskRead' | 'fileRead'>,
): void {
  const { sight, host, record } = visit;
  const fault = record.fault ?? beginFault(visit, page);
  const holder = record.loans.get(page)?.holder;
  if (event.type === 'fetch' && to !== holder)
    sight.refute(
      'fetched',
      `${host} asked ${to} for ${sight.name(page)}, and last heard of it on ${holder ?? 'no node'}`,
    );
  if (event.type === 'serve') return;
  const asked = event.type === 'fetch' || event.type === 'getpage' ? 'cluster' : 'disk';
  if (asked === fault.asked) return;
  if (asked === 'disk') judgeFallback(visit, fault);
  Object.assign(fault, { asked, request: 'request' in event ? event.request : undefined, answer: undefined });
}

/** Takes down the contents that come for the page of a fault. */
export function hearContents(visit: Visit, event: EventOf<'page' | 'fileData' | 'diskReadDone'>): void {
  const { sight, host, record } = visit;
  const { fault, loans } = record;
  const page = 'block' in event ? pageAt(sight.peers, host, event.block) : event.page;
  if (fault?.page !== page) return;
  const isAnswer =
    'block' in event ||
    (event.request === fault.request &&
      (event.type === 'fileData'
        ? fault.asked === 'disk'
        : fault.asked === 'cluster' &&
          (isFile(sight.peers, page) || loans.get(page)?.ticket === event.ticket)));
  if (isAnswer && fault.answer === undefined && 'cached' in event && event.cached && record.warmup === 0)
    count(visit, 'serverCacheHits');
  if (isAnswer) fault.answer ??= event.version;
  else fault.stray = event.version;
}

export function hearMiss(
  { sight, seen, host, record: { fault } }: Visit,
  { request }: EventOf<'miss'>,
): void {
  if (fault?.asked !== 'cluster' || fault.request !== request || fault.answer !== undefined) return;
  if (!sentOf(seen, 'diskRead') && !sentOf(seen, 'fileRead'))
    sight.refute('fetched', `${host} still waits for ${sight.name(fault.page)} after a miss`);
}
