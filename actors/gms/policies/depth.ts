/** Voelker et al., "Managing Server Load in Global Memory Systems", section 4.3.2: deviating from LRU. */
import type { Address, World } from '../../../src/index.ts';
import { node } from '../node/machine.ts';
import type { PageId } from '../pages.ts';
import type { PlacementPolicy } from '../policy.ts';
import { globalLruPolicy } from './global-lru.ts';

/** The global page that stands `depth` of the way from the oldest to the youngest, `except` one. */
function pageAt(world: World, depth: number, except: PageId): { page: PageId; holder: Address } | undefined {
  const nodes = world.all(node).filter(({ up }) => up);
  const uses: number[] = [];
  for (const { context } of nodes) {
    for (const [page, { usedAt }] of context.global.frames) if (page !== except) uses.push(usedAt);
  }
  const wanted = Float64Array.from(uses).sort()[Math.round(depth * (uses.length - 1))];
  for (const { address, context } of nodes) {
    for (const [page, { usedAt }] of context.global.frames) {
      if (usedAt === wanted && page !== except) return { page, holder: address };
    }
  }
  return undefined;
}

/** Once no frame is free, replaces the global page at `depth`: 0 is the oldest, and 1 the youngest. */
export function depthPolicy(depth: number): PlacementPolicy {
  return {
    name: 'depth',
    baseline: 'oracle',
    epochs: false,
    place(eviction, io, self) {
      const ideal = globalLruPolicy.place(eviction, io, self);
      if (ideal === undefined || io.world.actor(ideal, node).context.free > 0) return ideal;
      const holder = pageAt(io.world, depth, eviction.page)?.holder;
      return holder !== undefined && holder !== io.self && eviction.members.includes(holder) ? holder : ideal;
    },
    victim(arriving, io) {
      const chosen = pageAt(io.world, depth, arriving);
      return chosen?.holder === io.self ? chosen.page : undefined;
    },
  };
}
