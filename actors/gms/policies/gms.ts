/** Feeley et al., "Implementing Global Memory Management in a Workstation Cluster", section 3.2. */
import type { PlacementPolicy } from '../policy.ts';

export const gmsPolicy: PlacementPolicy = {
  name: 'gms',
  place({ ageMicros, peers, epoch }, io) {
    if (!epoch || ageMicros >= epoch.minAge) return undefined;
    const self = peers.indexOf(io.self);
    const ownWeight = epoch.weights[self] ?? 0;
    if (ownWeight === epoch.pages) return undefined;
    return peers[io.weighted(ownWeight === 0 ? epoch.weights : epoch.weights.with(self, 0))];
  },
};
