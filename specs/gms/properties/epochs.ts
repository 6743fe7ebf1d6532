/** The exact part of "epochs approximate LRU". These recompute what they check, and share no code with it. */
import { runGrowth, type AgeSummary } from '../../../actors/gms/epoch.ts';
import type { NodeContext } from '../../../actors/gms/node/context.ts';
import type { GmsNote } from '../../../actors/gms/notes.ts';
import type { PageId } from '../../../actors/gms/pages.ts';
import { formatMicros, monitor } from '../../../src/index.ts';
import { contextOf, nameOf, peersOf } from './cluster-view.ts';

export function agesOn(
  { local, global, settings }: Readonly<NodeContext>,
  at: number,
): [page: PageId, age: number][] {
  const ages: [PageId, number][] = [];
  local.frames.forEach(({ usedAt }, page) => ages.push([page, Math.max(0, at - usedAt)]));
  global.frames.forEach(({ usedAt }, page) => ages.push([page, Math.max(0, at - usedAt) * settings.boost]));
  return ages;
}

function reportedAges(summary: AgeSummary | undefined): number[] {
  const ages: number[] = [];
  summary?.ages.forEach((age, run) => {
    for (let left = summary.counts[run] ?? 0; left > 0; left--) ages.push(age);
  });
  return ages;
}

const oldestFirst = (a: number, b: number): number => (a === b ? 0 : a > b ? -1 : 1);

export const weightsCountOldest = monitor<GmsNote>(
  'epochs approximate LRU: weights count the M oldest pages',
  ({ by, note }, world) => {
    if (note.type === 'summarised') {
      const actual = agesOn(contextOf(world, by), note.at)
        .map(([, age]) => age)
        .sort(oldestFirst);
      const reported = reportedAges(note.summary).filter((age) => age < Infinity);
      const isClose = (age: number, rank: number): boolean =>
        age <= (actual[rank] ?? 0) && age >= (actual[rank + Math.floor(rank * runGrowth)] ?? 0);
      const truthful = reported.length === actual.length && reported.every(isClose);
      // A node may report and then change its memory in one step, when it is the initiator itself.
      const changed = (): boolean =>
        world.notes
          .slice(world.notes.findIndex((each) => each.note === note))
          .some((each) => each.by === by && ['faulted', 'selected', 'returned'].includes(each.note.type));
      return (
        truthful ||
        changed() ||
        `${by} reported pages that it does not have, or with ages that they do not have`
      );
    }
    if (note.type !== 'epochPlanned') return true;
    const { pages, weights, minAge, initiator } = note.epoch;
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    if (total !== pages) return `the weights add up to ${total}, and M is ${pages}`;
    const byNode = note.summaries.map(reportedAges);
    const threshold = pages === 0 ? 0 : ([] as number[]).concat(...byNode).sort(oldestFirst)[pages - 1];
    if (minAge !== threshold)
      return `MinAge is ${formatMicros(minAge)}, and the M-th oldest page's age is ${formatMicros(threshold ?? 0)}`;
    if (pages === 0) return true;
    const peers = peersOf(world);
    for (const [peer, ages] of byNode.entries()) {
      const weight = weights[peer] ?? 0;
      const [least, most] = [
        ages.filter((age) => age > minAge).length,
        ages.filter((age) => age >= minAge).length,
      ];
      if (weight < least || weight > most)
        return `${peers[peer]} has the weight ${weight}, and ${least} to ${most} of the ${pages} oldest pages`;
    }
    return (
      weights[peers.indexOf(initiator)] === Math.max(...weights) ||
      `the next initiator, ${initiator}, has not the largest weight`
    );
  },
);

export const replacesOldest = monitor<GmsNote>(
  'epochs approximate LRU: a node replaces its oldest page',
  ({ by, note }, world) => {
    if (note.type !== 'selected') return true;
    const older = agesOn(contextOf(world, by), note.at).find(([, age]) => age > note.ageMicros);
    // With sampled ages, a page that came in later in the step may be stamped earlier.
    const arrived = world.notes.some(
      (each) => each.by === by && each.note.type === 'faulted' && each.note.page === older?.[0],
    );
    return (
      !older ||
      arrived ||
      `${by} evicted ${nameOf(world, note.page)} and kept the older ${nameOf(world, older[0])}`
    );
  },
);

export const placementFollowsWeights = monitor<GmsNote>(
  'epochs approximate LRU: pages go by MinAge and the weights',
  ({ by, note }, world) => {
    if (note.type !== 'placed') return true;
    const { page, ageMicros, epoch, target } = note;
    const peers = peersOf(world);
    const weighted = peers.filter((peer, index) => peer !== by && (epoch?.weights[index] ?? 0) > 0);
    const young = ageMicros < (epoch?.minAge ?? 0);
    if (target === undefined) {
      return (
        !young ||
        weighted.length === 0 ||
        `${by} discarded ${nameOf(world, page)}, which is younger than MinAge`
      );
    }
    if (!young) return `${by} forwarded ${nameOf(world, page)}, which is older than MinAge`;
    return weighted.includes(target) || `${by} sent ${nameOf(world, page)} to ${target}, whose weight is 0`;
  },
);
