/** When a node must ask for the epoch to end. */
import { initiatorOf } from '../../../../actors/gms/addresses.ts';
import type { Frame } from './ledger.ts';
import { ageOf, freeFrames, timeOf, weightOf, type Visit } from './sight.ts';

function allow({ alerts }: Visit, reason: 'replaced' | 'inaccurate', isCertain = true): void {
  if (alerts.get(reason) !== 'must') alerts.set(reason, isCertain ? 'must' : 'may');
}

/** For a page that it takes in, or discards as too old. */
export function noteReplacement(visit: Visit): void {
  const { host, record } = visit;
  if (!record.epoch || record.epoch.pages === 0) return;
  if (++record.replaced >= weightOf(visit) && record.epoch.initiator === host) allow(visit, 'replaced');
}

export function noteDisplaced(visit: Visit, frame: Frame, isGlobal: boolean): void {
  const half = (visit.record.epoch?.minAge ?? 0) / 2;
  const isYoung = (at: number): boolean => ageOf(visit, frame, isGlobal, at) < half;
  if (frame.usedAt === -Infinity || isYoung(visit.earliest))
    allow(visit, 'inaccurate', isYoung(timeOf(visit)));
}

/** For a fault, which may take a frame that the node has offered to others. */
export function noteGrowth(visit: Visit): void {
  const { record, profile } = visit;
  const weight = weightOf(visit);
  if (weight === 0) return;
  // A daemon that frees several frames at a time may be under way, which leaves the count open.
  if (record.departing || profile.freeHigh > profile.freeLow) return allow(visit, 'inaccurate', false);
  if (freeFrames(visit) < profile.freeHigh && record.global.size === 0) return;
  if (++record.consumed > weight / 2) allow(visit, 'inaccurate');
}

export function noteDeparture(visit: Visit): void {
  if (weightOf(visit) > 0) allow(visit, 'inaccurate');
}

export function judgeAlerts({ sight, seen, host, record, alerts }: Visit): void {
  const { epoch } = record;
  for (const { to, event } of seen.sent) {
    if (event.type !== 'replaced' && event.type !== 'inaccurate') continue;
    if (!epoch || !alerts.has(event.type))
      sight.refute('endings', `${host} asked to end an epoch as "${event.type}", which is not so`);
    else
      record.alerted ||=
        to === initiatorOf(epoch.initiator) && event.number === epoch.number && event.view === epoch.view;
  }
  if (record.alerted) return;
  for (const [reason, duty] of alerts)
    if (duty === 'must')
      sight.refute('endings', `${host} did not ask to end epoch ${epoch?.number} as "${reason}"`);
}
