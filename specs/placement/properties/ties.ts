/** Ties must not go to the first machine, or to the last, for longer than chance allows. */
import { conduct } from './claims.ts';
import type { Step } from './sight.ts';

export interface Ties {
  count: number;
  /** The chance of what has happened, for as long as every tie has gone to that end. */
  readonly chance: { first: number | undefined; last: number | undefined };
}

/** A schedule may dictate this many of a run's choices. */
const dictated = 8;
const leastChance = 1e-11;

export const noTies = (): Ties => ({ count: 0, chance: { first: 1, last: 1 } });

export function judgeTie(ties: Ties, place: number, among: number, step: Step): void {
  if (++ties.count <= dictated) return;
  for (const [end, itsPlace] of [
    ['first', 0],
    ['last', among - 1],
  ] as const) {
    const before = ties.chance[end];
    const chance = (ties.chance[end] = before && place === itsPlace ? before / among : undefined);
    if (chance !== undefined && chance < leastChance)
      step.refute(conduct.ties, `${ties.count - dictated} ties in a row have gone to the ${end} machine`);
  }
}
