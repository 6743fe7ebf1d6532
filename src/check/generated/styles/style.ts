import type { Due, Move } from '../../../kernel/moves.ts';
import type { Random } from '../../../kernel/random.ts';
import type { Allowance } from '../../allowance.ts';
import type { Schedule } from '../generators.ts';
import type { Run } from '../run.ts';

/** What a style has to work with. Faults are injected for it, between its turns. */
export interface Controls {
  readonly run: Run;
  readonly schedule: Schedule;
  readonly random: Random;
  /** Once it is, `take` does nothing. */
  readonly isOver: boolean;
  take(move: Move): void;
  /** The move that delivers it, unless the network now loses or duplicates it. */
  fateOf(entry: Due): Move;
  /** Perhaps the loss of a waiting message that blocks its channel. */
  unblocking(): Move | undefined;
}

/** Decides the order of a run's steps, and knows no protocol. */
export interface Style {
  /** Gives false if nothing could happen. */
  turn(now: number): boolean;
  /** Those of the allowed faults that are worth injecting now. */
  narrow?(allowed: Allowance): Allowance;
}

export function chance(random: Random, percent: number): boolean {
  return percent > 0 && random.below(100) < percent;
}

export function anyOf<T>(random: Random, items: readonly T[]): T | undefined {
  return items[random.below(items.length)];
}

export function shuffled<T>(random: Random, items: readonly T[]): T[] {
  const left = [...items];
  return items.flatMap(() => left.splice(random.below(left.length), 1));
}
