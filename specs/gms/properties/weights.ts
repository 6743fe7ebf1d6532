/** What summaries and weights must be, by counting page by page. */
import type { AgeSummary, Epoch } from '../../../actors/gms/epoch.ts';
import { formatMicros, type Address } from '../../../src/index.ts';
import { summaryError } from './claims.ts';
import { sum } from './sum.ts';

const oldestFirst = (a: number, b: number): number => (a === b ? 0 : a > b ? -1 : 1);

export function reportedAges(summary: AgeSummary | undefined): number[] {
  const ages: number[] = [];
  summary?.ages.forEach((age, run) => {
    for (let left = summary.counts[run] ?? 0; left > 0; left--) ages.push(age);
  });
  return ages;
}

/** Whether a summary gives each page an age that is its own, or that of one not much further down the order. */
export function reportsTruly(
  summary: AgeSummary,
  pages: readonly (readonly [page: number, age: number])[],
): boolean {
  const actual = pages.map(([, age]) => age).sort(oldestFirst);
  const reported = reportedAges(summary).filter((age) => age < Infinity);
  const isClose = (age: number, rank: number): boolean =>
    age <= (actual[rank] ?? 0) && age >= (actual[rank + Math.floor(rank * summaryError)] ?? 0);
  return reported.length === actual.length && reported.every(isClose);
}

/** What is wrong with an epoch's MinAge, weights or initiator, given the summaries by peer. */
export function wrongWeights(
  peers: readonly Address[],
  { pages, weights, minAge, initiator }: Epoch,
  summaries: readonly (AgeSummary | undefined)[],
): string | undefined {
  const total = sum(weights);
  if (total !== pages) return `the weights add up to ${total}, and M is ${pages}`;
  const byNode = summaries.map(reportedAges);
  const threshold = pages === 0 ? 0 : ([] as number[]).concat(...byNode).sort(oldestFirst)[pages - 1];
  if (minAge !== threshold)
    return `MinAge is ${formatMicros(minAge)}, and the M-th oldest page's age is ${formatMicros(threshold ?? 0)}`;
  if (pages === 0) return undefined;
  for (const [peer, ages] of byNode.entries()) {
    const weight = weights[peer] ?? 0;
    const [least, most] = [
      ages.filter((age) => age > minAge).length,
      ages.filter((age) => age >= minAge).length,
    ];
    if (weight < least || weight > most)
      return `${peers[peer]} has the weight ${weight}, and ${least} to ${most} of the ${pages} oldest pages`;
  }
  const isHeaviest = weights[peers.indexOf(initiator)] === Math.max(...weights);
  return isHeaviest ? undefined : `the next initiator, ${initiator}, has not the largest weight`;
}
