/** A node as a memory server, and as the owner of pages that it has lent. */
import type { GlobalCopy } from '../../../../actors/gms/messages.ts';
import type { Address } from '../../../../src/index.ts';
import { isFile } from '../pages.ts';
import { noteReplacement } from './alerts.ts';
import type { Room } from './evictions.ts';
import { abandonTrial, noteArrival, noteGone } from './lru-share.ts';
import { rulesOf } from './policy-rules.ts';
import { count, freeFrames, sentOf, timeOf, type EventOf, type Service, type Visit } from './sight.ts';

/** When a page counts as last used once it has arrived. A policy of the user's is taken at its word. */
function arrivalUse(visit: Visit, { page, usedAt }: EventOf<'putpage'>): number {
  if (!visit.settings.policy.arrivalAge) return usedAt;
  if (visit.sight.setup.shipped?.policy === 'n-chance') return timeOf(visit);
  return visit.frames?.global.frames.get(page)?.usedAt ?? -Infinity;
}

function judgeHint(visit: Visit, service: Service): void {
  const { sight, host } = visit;
  if (rulesOf(sight)?.serves?.(visit, service) === false)
    sight.refute(
      'policy',
      `${host} gave ${service.client} a wrong hint, or none, about ${sight.name(service.page)}`,
    );
}

export function hearHint(visit: Visit, hint: unknown): void {
  if (hint !== undefined) rulesOf(visit.sight)?.hears?.(visit, hint);
}

/** Stores the page, unless the node has a reason not to. */
export function hearPutpage(visit: Visit, event: EventOf<'putpage'>): Room | undefined {
  const { sight, seen, record, profile, settings } = visit;
  const { page, version, ticket, hops } = event;
  const hasCopy = record.global.has(page) || (isFile(sight.peers, page) && record.local.has(page));
  if (record.view?.id !== event.view || record.departing || hasCopy) return undefined;
  const isFull = freeFrames(visit) <= profile.freeHigh;
  const usedAt = arrivalUse(visit, event);
  record.global.set(page, { usedAt, version, ticket, hops });
  record.globalSince = Math.min(record.globalSince, usedAt);
  count(visit, 'served');
  noteReplacement(visit);
  if (isFull) noteArrival(sight, ticket);
  else abandonTrial(sight);
  judgeHint(visit, { page, client: seen.from, isPutpage: true, isFull, hint: sentOf(seen, 'hint')?.hint });
  if (!isFull) return undefined;
  const rule = rulesOf(sight)?.victim?.(visit, page) ?? (settings.policy.victim ? () => true : 'oldest');
  return { arriving: page, isOverdrawn: freeFrames(visit) < 0, rule };
}

export function judgeFetch(visit: Visit, { page, ticket, requester }: EventOf<'fetch'>): void {
  const { sight, seen, host, record } = visit;
  const copy = record.global.get(page);
  const own = isFile(sight.peers, page) ? record.local.get(page) : undefined;
  const answer = sentOf(seen, 'page');
  const name = sight.name(page);
  if (!answer) {
    if ((copy && copy.ticket === ticket) || own?.written === false)
      sight.refute('fetched', `${host} holds ${name}, and did not give it to ${requester}`);
    else if (!sentOf(seen, 'miss'))
      sight.refute('fetched', `${host} lacks ${name}, and did not tell ${requester}`);
    return;
  }
  count(visit, 'served');
  const source = answer.ticket === undefined ? own : copy;
  if (answer.ticket === undefined && own?.written)
    return sight.refute('clean', `${host} gave ${name} to ${requester} while it was dirty`);
  if (answer.version !== source?.version || (answer.ticket !== undefined && answer.ticket !== copy?.ticket))
    sight.refute('references', `${host} gave ${requester} a copy of ${name} that it does not hold`);
  if (answer.ticket !== undefined && record.global.delete(page)) noteGone(sight, page);
  if (requester !== host)
    judgeHint(visit, { page, client: requester, isPutpage: false, isFull: false, hint: answer.hint });
}

export function followLoan({ record }: Visit, { page, ticket, hops }: GlobalCopy, holder: Address): void {
  const loan = record.loans.get(page);
  if (loan?.ticket === ticket && hops > loan.hops) Object.assign(loan, { hops, holder });
}

export function closeLoan({ record: { loans } }: Visit, { page, ticket }: EventOf<'page' | 'dropped'>): void {
  if (loans.get(page)?.ticket === ticket) loans.delete(page);
}
