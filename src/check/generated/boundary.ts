/** Tells a campaign that the boundary kept from its work from one that only ends there. */
import type { Move } from '../../kernel/moves.ts';
import { NOTHING_CHECKED } from '../outcome.ts';
import type { Run } from './run.ts';

const FIRST_STEPS = 3;
const NEARLY_ALL = 0.9;

/** A fault or a loss is the checker's doing, and no work of the system's. */
const isWork = (move: Move): boolean =>
  move.kind === 'fault' ? move.fault.kind === 'send' : move.kind === 'deliver' || move.kind === 'next';

export function endedAtOnce({ ending, moves }: Run): boolean {
  return ending === 'cut' && moves.filter(isWork).length <= 1 + FIRST_STEPS;
}

export const isNearlyAll = (part: number, whole: number): boolean => part > 0 && part >= NEARLY_ALL * whole;

export function cutShortRemark(count: number, runs: number, begun: number): string {
  const why =
    begun === 0
      ? NOTHING_CHECKED
      : `${count} of the ${runs} runs ended at the boundary within ${FIRST_STEPS} steps of their start, so next to nothing was checked.`;
  return `${why} Widen explore.boundary, or choose settings that start well within it.`;
}
