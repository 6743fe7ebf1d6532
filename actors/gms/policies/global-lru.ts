import type { Address } from '../../../src/index.ts';
import { oldestUse } from '../age-queue.ts';
import { node } from '../node/machine.ts';
import type { PlacementPolicy } from '../policy.ts';

/** The ideal that GMS approximates: with perfect knowledge, replace the oldest page of the cluster. */
export const globalLruPolicy: PlacementPolicy = {
  name: 'global-lru',
  baseline: 'oracle',
  epochs: false,
  place({ ageMicros, members }, io) {
    let target: Address | undefined;
    let oldest = Infinity;
    let mostFree = 0;
    for (const address of members) {
      const { up, context } = io.world.actor(address, node);
      if (!up || address === io.self) continue;
      const usedAt = Math.min(oldestUse(context.local), oldestUse(context.global));
      if (context.free > mostFree || (mostFree === 0 && usedAt < oldest)) {
        [target, oldest, mostFree] = [address, usedAt, Math.max(0, context.free)];
      }
    }
    return mostFree > 0 || io.now - oldest > ageMicros ? target : undefined;
  },
};
