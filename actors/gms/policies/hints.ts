/** Sarkar and Hartman, "Efficient Cooperative Caching Using Hints", as section 6.1 of Voelker et al. gives it. */
import type { Address } from '../../../src/index.ts';
import { oldestAge } from '../node-facts.ts';
import type { PlacementPolicy } from '../policy.ts';

/** By server, when its oldest page was last used. So a hint ages, and a server is tried again in time. */
type OldestUses = Map<Address, number>;

/** Each reply tells the age of the server's oldest page, and a client sends its page to the oldest it knows. */
export const hintsPolicy: PlacementPolicy<OldestUses, number> = {
  name: 'hints',
  epochs: false,
  tuning: { boost: 1 },
  state: () => new Map(),
  serve: (_request, io, node) => oldestAge(node, io.now),
  hear: (ageMicros, io, { policyState: uses }) => void uses.set(io.sender, io.now - ageMicros),
  place({ ageMicros, members }, io, { policyState: uses }) {
    // A server that has not been heard from may have free frames.
    const ageOn = (server: Address): number => io.now - (uses.get(server) ?? -Infinity);
    const servers = members.filter((member) => member !== io.self);
    const oldest = Math.max(...servers.map(ageOn));
    if (oldest < ageMicros) return undefined;
    const best = servers.filter((server) => ageOn(server) === oldest);
    return best[io.choose(best.length)];
  },
};
