/** Parameters that mean the same in every system. */
import { z } from 'zod';
import { duration, InputError, timeline } from '../src/index.ts';

/** A duration for a system whose clock ticks in microseconds. */
export const span = duration().refine((micros) => micros >= 1, 'must be at least 1us');

export const positiveDuration = duration().refine((micros) => micros > 0, 'must be above 0');

/** For a system that takes its measurements from the hosts' clocks. */
export const timelineWithoutSkew = timeline().refine(
  (entries) => entries.every(({ fault }) => fault.kind !== 'skew'),
  'this system measures with the clocks of its hosts, so a skew would falsify its results',
);

export const judgesInvariants = z
  .boolean()
  .default(false)
  .describe('Judge the invariants after every step, which is slow');

/** Catches a slip of units that would make a run last for days. `remedy` names the parameters to change. */
export function refuseEndlessArrivals(expected: number, remedy: string): void {
  if (expected > 1e9)
    throw new InputError(
      `about ${expected.toExponential(0)} processes would arrive, and the limit is 1e+9: ${remedy}`,
    );
}
