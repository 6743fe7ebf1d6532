/** Feeley et al., section 6: a limit on the global memory that one node may take, so that it cannot flush it. */
import { always, type Address, type Property } from '../../../src/index.ts';
import { node } from '../node/machine.ts';
import { isShared, ownerOf } from '../pages.ts';
import type { PlacementPolicy } from '../policy.ts';

function keepsToQuota(pages: number): Property {
  return always('no node takes more global memory than its quota', (world) => {
    const taken = new Map<Address, number>();
    for (const { context } of world.all(node)) {
      const { peers } = context.settings;
      for (const page of context.global.frames.keys()) {
        if (isShared(peers, page)) continue;
        const owner = ownerOf(peers, page);
        const count = (taken.get(owner) ?? 0) + 1;
        if (count > pages) return `${owner} has more than ${pages} pages in global memory`;
        taken.set(owner, count);
      }
    }
    return true;
  });
}

/** `policy`, but a node that has `pages` private pages in global memory discards any more. */
export function withQuota<State, Hint>(
  policy: PlacementPolicy<State, Hint>,
  pages: number,
): PlacementPolicy<State, Hint> {
  return {
    ...policy,
    name: `${policy.name} with a quota`,
    place(eviction, io, self) {
      const { page, hops, peers } = eviction;
      const takesMore = hops === 0 && !isShared(peers, page);
      return takesMore && self.lent.size >= pages ? undefined : policy.place(eviction, io, self);
    },
    // A duplicated putpage can leave a copy that its owner knows nothing of.
    invariants: (network) => [
      ...(policy.invariants?.(network) ?? []),
      ...(network.lossy ? [] : [keepsToQuota(pages)]),
    ],
  };
}
