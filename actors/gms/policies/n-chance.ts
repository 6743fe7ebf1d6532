/**
 * N-chance forwarding: Dahlin et al., "Cooperative Caching", as sections 2 and 5.5 of Feeley et al. give it.
 * The last copy of a page goes to a random node, at most N times. The directory drops any other copy.
 */
import { oldestPage, oldestUse } from '../age-queue.ts';
import type { PageId } from '../pages.ts';
import type { PlacementPolicy, PolicyNode } from '../policy.ts';

/** The local pages that this node has seen copied to or from another. */
type Duplicates = Set<PageId>;

function oldestDuplicate({ policyState: duplicates, local }: PolicyNode<Duplicates>): PageId | undefined {
  let oldest: PageId | undefined;
  let oldestAt = Infinity;
  for (const page of duplicates) {
    const frame = local.frames.get(page);
    if (!frame || frame.dirty) duplicates.delete(page);
    else if (frame.usedAt < oldestAt) [oldest, oldestAt] = [page, frame.usedAt];
  }
  return oldest;
}

export function nChancePolicy(chances = 2): PlacementPolicy<Duplicates, PageId> {
  return {
    name: 'n-chance',
    epochs: false,
    tuning: { boost: 1 },
    state: () => new Set(),
    place({ page, hops, members }, io, { policyState: duplicates }) {
      duplicates.delete(page);
      const others = members.filter((member) => member !== io.self);
      return hops < chances && others.length > 0 ? others[io.choose(others.length)] : undefined;
    },
    arrivalAge: () => 0,
    victim(arriving, io, node) {
      const duplicate = oldestDuplicate(node);
      if (duplicate !== undefined) return duplicate;
      // Were recirculating pages always to go first, an idle node would never hold more than one.
      if (io.now - oldestUse(node.local) >= node.settings.idleAgeMicros) return undefined;
      const recirculating = oldestPage(node.global);
      return recirculating === arriving ? oldestPage(node.local) : recirculating;
    },
    serve({ type, page }, _io, { policyState: duplicates, local }) {
      if (type !== 'getpage' || !local.frames.has(page)) return undefined;
      duplicates.add(page);
      return page;
    },
    hear: (page, _io, { policyState: duplicates }) => void duplicates.add(page),
  };
}
