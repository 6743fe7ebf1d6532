/** The exact part of "epochs approximate LRU". These recompute what they check, and share no code with it. */
import type { AgeSummary } from '../../../actors/gms/epoch.ts';
import type { NodeContext } from '../../../actors/gms/node/context.ts';
import type { GmsNote } from '../../../actors/gms/notes.ts';
import { isShared, ownerOf, type PageId } from '../../../actors/gms/pages.ts';
import { formatMicros, monitor, type Note, type Verdict, type World } from '../../../src/index.ts';
import { contextOf, globalCopies, nameOf, peersOf } from './cluster-view.ts';

export function agesOn(
  { local, global, settings }: Readonly<NodeContext>,
  at: number,
): [page: PageId, age: number][] {
  return [
    ...[...local.frames].map(([page, { usedAt }]): [PageId, number] => [page, Math.max(0, at - usedAt)]),
    ...[...global.frames].map(([page, { usedAt }]): [PageId, number] => [
      page,
      Math.max(0, at - usedAt) * settings.boost,
    ]),
  ];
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
      const truthful =
        reported.length === actual.length && reported.every((age, rank) => age <= (actual[rank] ?? 0));
      // A node may report in the step in which its memory changes, when it is the initiator itself.
      const changed = world.notes.some(
        (each) => each.by === by && ['faulted', 'selected'].includes(each.note.type),
      );
      return truthful || changed || `${by} reported pages that it does not have, or as older than they are`;
    }
    if (note.type !== 'epochPlanned') return true;
    const { pages, weights, minAge, initiator } = note.epoch;
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    if (total !== pages) return `the weights add up to ${total}, and M is ${pages}`;
    const byNode = note.summaries.map(reportedAges);
    const threshold = pages === 0 ? 0 : byNode.flat().sort(oldestFirst)[pages - 1];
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

type Discard = Extract<GmsNote, { type: 'discarded' }>;

/** Whether the reason that a node gives for a discard is true, as far as the world still shows it. */
function isJustified({ by, note: { page, reason } }: Note<Discard>, world: World): Verdict {
  const { settings, view, awaited, departing, lent, local, free, profile } = contextOf(world, by);
  const noted = (type: GmsNote['type']): boolean =>
    world.notes.some((each) => each.by === by && each.note.type === type && each.note.page === page);
  switch (reason) {
    case 'policy':
      return noted('placed');
    case 'replaced':
      return noted('cleaned') || (noted('selected') && free <= profile.freeHigh);
    case 'full':
      return free <= 0 && world.notes.some((each) => each.by === by && each.note.type === 'selected');
    case 'duplicate':
      // The copy of a shared page that its directory knew of may have gone since it answered.
      return (
        isShared(settings.peers, page) ||
        lent.has(page) ||
        local.frames.has(page) ||
        globalCopies(world).some((copy) => copy.page === page)
      );
    case 'orphan':
      return view !== undefined && !isShared(settings.peers, page) && ownerOf(settings.peers, page) !== by;
    case 'reconfiguring':
      return departing || view?.id !== 0 || awaited.length > 0;
    case 'unanswered':
      return isShared(settings.peers, page);
  }
}

export const dropsFollowRules = monitor<GmsNote>(
  'epochs approximate LRU: no page is dropped without cause',
  ({ by, note }, world) => {
    if (note.type === 'discarded') {
      return (
        isJustified({ by, note }, world) === true ||
        `${by} dropped ${nameOf(world, note.page)} as "${note.reason}", which is not so`
      );
    }
    if (note.type !== 'selected') return true;
    const { page } = note;
    const accounted =
      contextOf(world, by).leaving.has(page) ||
      world.notes.some(
        (each) => each.by === by && each.note.type === 'discarded' && each.note.page === page,
      ) ||
      world.notes.some((each) => each.by === by && each.note.type === 'forwarded' && each.note.page === page);
    return accounted || `${by} evicted ${nameOf(world, page)}, and neither forwarded nor discarded it`;
  },
);
