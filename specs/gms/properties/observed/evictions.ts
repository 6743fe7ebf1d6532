/** Which pages leave a node's memory in one event, and whether those were the ones to go. */
import type { PageId } from '../../../../actors/gms/pages.ts';
import { noteDisplaced } from './alerts.ts';
import type { Frame, GlobalFrame, LocalFrame } from './ledger.ts';
import { noteEviction } from './lru-share.ts';
import { stir } from './quiet.ts';
import { ageOf, available, pageSentOff, timeOf, type PolicyRules, type Victim, type Visit } from './sight.ts';

/** A page that found no spare frame, and which may go in its place. */
export interface Room {
  readonly arriving: PageId;
  /** Whether it found no free frame at all. */
  readonly isOverdrawn: boolean;
  readonly rule: ReturnType<Required<PolicyRules>['victim']>;
}

export function evict({ sight, record }: Visit, victim: Victim): Victim {
  (victim.hops > 0 ? record.global : record.local).delete(victim.page);
  stir(sight, victim.page);
  noteEviction(sight, victim);
  return victim;
}

export const isLastVisit = ({ sight: { step }, seen, host }: Visit): boolean =>
  step.findLast(({ to }) => to === host) === seen;

const isOnlyVisit = ({ sight: { step }, host }: Visit): boolean =>
  step.filter(({ to }) => to === host).length === 1;

/** Whether a page is out of these frames after the step, and no later event of the step accounts for that. */
export function hasVanished(
  { sight: { step }, seen, host }: Visit,
  frames: ReadonlyMap<PageId, unknown> | undefined,
  page: PageId,
): boolean {
  if (!frames || frames.has(page)) return false;
  const later = step.slice(step.indexOf(seen) + 1).filter(({ to }) => to === host);
  return later.every(({ sent }) => sent.every(({ event }) => pageSentOff(event) !== page));
}

const ageOfVictim = (visit: Visit, { frame, hops }: Victim, at: number): number =>
  ageOf(visit, frame, hops > 0, at);

/** Of a local and a global page of one age, the global goes first. */
function oldestFirst(visit: Visit, victims: readonly Victim[]): Victim[] {
  const age = (victim: Victim): number => ageOfVictim(visit, victim, timeOf(visit));
  return victims.toSorted((a, b) => Math.sign(age(b) - age(a)) || b.hops - a.hops);
}

/** The pages that it has discarded in this step, without a message that says so. */
function vanished(visit: Visit): Victim[] {
  const { record, frames } = visit;
  const found: Victim[] = [];
  const search = (
    held: Map<PageId, LocalFrame | GlobalFrame>,
    actual?: ReadonlyMap<PageId, unknown>,
  ): void => {
    // Counting spares a look at every page of a large memory. Pages that come later in the step would upset the count.
    let missing = isOnlyVisit(visit) ? held.size - (actual?.size ?? Infinity) : Infinity;
    for (const [page, frame] of held) {
      if (missing <= 0) return;
      if (!hasVanished(visit, actual, page)) continue;
      found.push({ page, frame, hops: 'hops' in frame ? frame.hops : 0 });
      missing--;
    }
  };
  search(record.local, frames?.local.frames);
  search(record.global, frames?.global.frames);
  return found.length > 1 ? oldestFirst(visit, found) : found;
}

function judgeAge(visit: Visit, victim: Victim): void {
  const { sight, host, record, frames, used, earliest } = visit;
  const latest = timeOf(visit);
  const [least, most] = [ageOfVictim(visit, victim, earliest), ageOfVictim(visit, victim, latest)];
  const isOlder = (frame: Frame, isGlobal: boolean): boolean =>
    ageOf(visit, frame, isGlobal, earliest) > least && ageOf(visit, frame, isGlobal, latest) > most;
  const blame = (page: PageId, actual?: ReadonlyMap<PageId, unknown>): void => {
    if (!used.has(page) && !hasVanished(visit, actual, page))
      sight.refute(
        'oldest',
        `${host} evicted ${sight.name(victim.page)} and kept the older ${sight.name(page)}`,
      );
  };
  for (const [page, frame] of record.local) {
    if (!isOlder(frame, false)) break;
    blame(page, frames?.local.frames);
  }
  if (!isOlder({ usedAt: record.globalSince, version: 0 }, true)) return;
  for (const [page, frame] of record.global) if (isOlder(frame, true)) blame(page, frames?.global.frames);
}

/** The victim that made room for an arrival. If that is dirty, and so keeps its frame, the arrival may have gone too. */
function findDisplaced(
  visit: Visit,
  victims: Victim[],
  { arriving, rule, isOverdrawn }: Room,
): Victim | undefined {
  const { sight, host } = visit;
  const fitting = oldestFirst(visit, victims).filter(
    (each) => each.target === undefined && (rule === 'oldest' || rule(each)),
  );
  const [first] = fitting;
  if (!first) {
    const claim = rule !== 'oldest' && sight.setup.shipped ? 'policy' : 'oldest';
    sight.refute(
      claim,
      `${host} had no spare frame for ${sight.name(arriving)}, and did not discard the right page`,
    );
    return undefined;
  }
  const isTied = ({ frame, hops }: Victim): boolean =>
    frame.usedAt === first.frame.usedAt && hops > 0 === first.hops > 0;
  const suspects = rule === 'oldest' ? fitting.filter(isTied) : fitting;
  // Where the daemon has gone on to evict a page that would have done as well, the node may say which came first.
  const named = sight.world.notes.find(({ by, note }) => by === host && note.type === 'selected')?.note.page;
  const displaced = suspects.find(({ page }) => page === named) ?? first;
  const newcomer = victims.findIndex(({ page, hops }) => page === arriving && hops > 0);
  if (isOverdrawn && newcomer >= 0 && 'written' in displaced.frame && displaced.frame.written)
    victims.splice(newcomer, 1);
  noteDisplaced(visit, displaced.frame, displaced.hops > 0);
  return displaced;
}

/** Adds the silent discards to the victims that messages have shown, and judges them all. Gives the one that made room. */
export function judgeEvictions(visit: Visit, victims: Victim[], room: Room | undefined): Victim | undefined {
  const { sight, host, record, profile, settings } = visit;
  const spare = (): number => available(profile.frames, record) - profile.freeHigh;
  const isLast = isLastVisit(visit);
  for (const victim of vanished(visit)) {
    const makesRoom = room && (victims.length === 0 || (room.isOverdrawn && victim.page === room.arriving));
    if (makesRoom || spare() < 0 || record.departing || isLast) victims.push(evict(visit, victim));
  }
  const displaced = room && findDisplaced(visit, victims, room);
  const [first] = victims;
  if (!first) return undefined;
  if (spare() > 0 && !record.departing && (!room || victims.length > 1))
    sight.refute('drops', `${host} evicted ${sight.name(first.page)}, though it had frames to spare`);
  const before = available(profile.frames, record) - victims.length;
  if (before >= profile.freeLow && !room && !record.departing && isOnlyVisit(visit))
    sight.refute('freeList', `the daemon of ${host} woke with ${before} frames free or on their way`);
  if (spare() < 0 && record.local.size + record.global.size > 0 && !settings.policy.baseline && isLast)
    sight.refute(
      'freeList',
      `the daemon of ${host} went back to sleep before it had freed ${profile.freeHigh} frames`,
    );
  if (!room || room.rule === 'oldest') for (const victim of victims) judgeAge(visit, victim);
  return displaced;
}

/** After a node's last event in a step. */
export function judgeFrames(visit: Visit): void {
  const { sight, host, record, profile, frames } = visit;
  if (!frames) return;
  for (const [held, actual] of [
    [record.local, frames.local.frames],
    [record.global, frames.global.frames],
    [record.leaving, frames.leaving],
  ] as const) {
    const extra = held.size === actual.size ? undefined : [...actual.keys()].find((page) => !held.has(page));
    if (extra !== undefined)
      sight.refute(
        'references',
        `${host} holds ${sight.name(extra)}, which it has given up or had no right to take`,
      );
  }
  const left = available(profile.frames, record);
  if (left < profile.freeLow && !visit.settings.policy.baseline)
    sight.refute(
      'freeList',
      `${host} has ${left} frames free or on their way, and should have ${profile.freeLow}`,
    );
}
