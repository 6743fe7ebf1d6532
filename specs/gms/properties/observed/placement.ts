/** Where a clean page may go. */
import type { Address } from '../../../../src/index.ts';
import { isFile } from '../pages.ts';
import { sum } from '../sum.ts';
import { noteReplacement } from './alerts.ts';
import { abandonTrial } from './lru-share.ts';
import { rulesOf } from './policy-rules.ts';
import { ageOf, isSettled, timeOf, type Victim, type Visit } from './sight.ts';

/** By Freedman's inequality, fair draws pass the limit below with a chance under 2 · e^-30, for each node and draw. */
const rarity = 30;

function judgeLuck({ sight, seen }: Visit, weights: readonly number[], target: Address): void {
  const { luck } = sight.ledger;
  if (seen.dictated) return luck.clear();
  const total = sum(weights);
  for (const [peer, host] of sight.peers.entries()) {
    const chance = (weights[peer] ?? 0) / total;
    const account = luck.get(host) ?? { surplus: 0, variance: 0 };
    luck.set(host, account);
    account.surplus += (host === target ? 1 : 0) - chance;
    account.variance += chance * (1 - chance);
    const { surplus, variance } = account;
    if (Math.abs(surplus) <= rarity / 3 + Math.sqrt((rarity / 3) ** 2 + 2 * rarity * variance)) continue;
    const by = `${Math.abs(surplus).toFixed(0)} ${surplus > 0 ? 'more' : 'fewer'}`;
    sight.refute('placement', `${host} has been sent ${by} pages than its weights are worth`);
  }
}

/** Section 3.2 of the paper. */
function judgeByWeights(visit: Visit, { page, frame, hops, target }: Victim): void {
  const { sight, host, record, profile } = visit;
  const { epoch } = record;
  const isYoung = (at: number): boolean => ageOf(visit, frame, hops > 0, at) < (epoch?.minAge ?? 0);
  const weights = epoch?.weights.with(profile.peer, 0) ?? [];
  const name = sight.name(page);
  if (target === undefined) {
    if (isYoung(timeOf(visit)) && weights.some((weight) => weight > 0))
      sight.refute('placement', `${host} discarded ${name}, which is younger than MinAge`);
  } else if (!isYoung(visit.earliest))
    sight.refute('placement', `${host} forwarded ${name}, which is older than MinAge`);
  else if (!weights[sight.peers.indexOf(target)])
    sight.refute('placement', `${host} sent ${name} to ${target}, whose weight is 0`);
  else judgeLuck(visit, weights, target);
}

export function judgePlacement(visit: Visit, victim: Victim): void {
  const { sight, seen, host, record, settings } = visit;
  const { page, hops, target } = victim;
  const { shipped } = sight.setup;
  const isOwn = hops === 0 && !isFile(sight.peers, page);
  const forwarded = `${host} forwarded ${sight.name(page)}`;
  if (seen.dictated) abandonTrial(sight);
  if (!isSettled(record)) {
    if (target !== undefined) sight.refute('permission', `${forwarded} before all had entered its view`);
    return;
  }
  if (isOwn && record.loans.has(page)) return;
  if (target === undefined) noteReplacement(visit);
  if (isOwn && record.loans.size >= (shipped?.quota ?? Infinity)) {
    if (target !== undefined) sight.refute('policy', `${forwarded} beyond its quota`);
  } else if ((shipped?.policy ?? settings.policy.name) === 'gms') judgeByWeights(visit, victim);
  else if (shipped && rulesOf(sight)?.allows(visit, victim) === false) {
    const deed = target === undefined ? `${host} discarded ${sight.name(page)}` : `${forwarded} to ${target}`;
    sight.refute('policy', `${deed}, against the rule of ${shipped.policy}`);
  }
}
