/** The exact part of "epochs approximate LRU", by the ages that the nodes keep and note. */
import type { NodeContext } from '../../../../actors/gms/node/context.ts';
import type { GmsNote } from '../../../../actors/gms/notes.ts';
import type { PageId } from '../../../../actors/gms/pages.ts';
import { monitor } from '../../../../src/index.ts';
import { claims } from '../claims.ts';
import { contextOf, nameOf, peersOf } from '../cluster-view.ts';
import { reportsTruly, wrongWeights } from '../weights.ts';

function agesOn(
  { local, global, settings }: Readonly<NodeContext>,
  at: number,
): [page: PageId, age: number][] {
  const ages: [PageId, number][] = [];
  local.frames.forEach(({ usedAt }, page) => ages.push([page, Math.max(0, at - usedAt)]));
  global.frames.forEach(({ usedAt }, page) => ages.push([page, Math.max(0, at - usedAt) * settings.boost]));
  return ages;
}

export const weightsCountOldest = monitor<GmsNote>(claims.weights, ({ by, note }, world) => {
  if (note.type === 'summarised') {
    const truthful = reportsTruly(note.summary, agesOn(contextOf(world, by), note.at));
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
  return note.type !== 'epochPlanned' || (wrongWeights(peersOf(world), note.epoch, note.summaries) ?? true);
});

export const replacesOldest = monitor<GmsNote>(claims.oldest, ({ by, note }, world) => {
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
});

export const placementFollowsWeights = monitor<GmsNote>(claims.placement, ({ by, note }, world) => {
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
});
