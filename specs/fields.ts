/** Parameters that mean the same in every system. */
import { z } from 'zod';
import { duration, InputError } from '../src/index.ts';

/** A duration for a system whose clock ticks in microseconds. */
export const span = duration().refine((micros) => micros >= 1, 'must be at least 1us');

export const positiveDuration = duration().refine((micros) => micros > 0, 'must be above 0');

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
