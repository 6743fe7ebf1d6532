// A placement policy: deal evicted pages round the nodes that have weight, without chance.
//   swapmeet run policy.ts --compare policy=none,round-robin,gms,global-lru
import { gmsScenario, type PlacementPolicy } from 'swapmeet/gms';

export const roundRobin: PlacementPolicy<{ turn: number }> = {
  name: 'round-robin',
  state: () => ({ turn: 0 }),
  place({ ageMicros, peers, epoch }, io, { policyState }) {
    // A page older than MinAge would be discarded in this epoch anyway.
    if (!epoch || ageMicros >= epoch.minAge) return undefined;
    const servers = peers.filter((peer, index) => peer !== io.self && (epoch.weights[index] ?? 0) > 0);
    if (servers.length === 0) return undefined;
    policyState.turn = (policyState.turn + 1) % servers.length;
    return servers[policyState.turn];
  },
};

export default gmsScenario({ name: 'round-robin', policy: roundRobin });
