/** Voelker et al., "Managing Server Load in Global Memory Systems", section 4.3.3: naive load balancing. */
import { isBusy } from '../node-facts.ts';
import { node } from '../node/machine.ts';
import type { PlacementPolicy } from '../policy.ts';

/** The idle nodes take turns, whatever their size and the age of their pages. */
export const naivePolicy: PlacementPolicy<{ turn: number }> = {
  name: 'naive',
  baseline: 'oracle',
  epochs: false,
  state: () => ({ turn: 0 }),
  place({ members }, io, { policyState }) {
    const idle = members.filter((member) => {
      const { up, context } = io.world.actor(member, node);
      return up && member !== io.self && !isBusy(context);
    });
    return idle[policyState.turn++ % idle.length];
  },
};
