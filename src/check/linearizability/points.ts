/** The points that a search for an order passes through, and its memory of them. */
import { identical } from '../../kernel/data.ts';
import { Keys } from '../search/keys.ts';
import { spentWithin, type Spent } from './lost.ts';
import type { Operation } from './operations.ts';
import type { Stage } from './stages.ts';

/** The operations so far, the latest first, and then the state in which they began. */
export type Path = { readonly operation: Operation; readonly earlier: Path } | { readonly initial: unknown };

export interface Point {
  readonly stage: number;
  readonly state: unknown;
  /** A bit for each open operation that has taken effect. */
  readonly taken: bigint;
  /** Those, and the *excused*: each has a place on the path where it changes nothing, but may still take a later one. */
  readonly settled: bigint;
  readonly spent: Spent | undefined;
  /** How many lost operations it has spent since it last got farther than any other. */
  readonly debt: number;
  readonly path: Path;
}

/** A way in which things may stand before the first return. */
export interface Start {
  readonly state: unknown;
  readonly taken?: readonly Operation[];
  readonly excused?: readonly Operation[];
}

export function pointAt({ state, taken = [], excused = [] }: Start, first: Stage | undefined): Point {
  const bitsOf = (operations: readonly Operation[]): bigint =>
    (first?.open ?? []).reduce(
      (bits, { operation, bit }) => (operations.includes(operation) ? bits | bit : bits),
      0n,
    );
  const settled = bitsOf([...taken, ...excused]);
  return {
    stage: 0,
    state,
    taken: bitsOf(taken),
    settled,
    spent: undefined,
    debt: 0,
    path: { initial: state },
  };
}

export function orderOn(path: Path): { initial: unknown; operations: Operation[] } {
  // One that was excused and later taken is on the path twice, and counts where it was taken.
  const backwards = new Set<Operation>();
  for (; 'operation' in path; path = path.earlier) backwards.add(path.operation);
  return { initial: path.initial, operations: [...backwards].reverse() };
}

export class Visited {
  /** In points, of which one with a large state counts as several. */
  size = 0;
  /** Whether it has taken a state for one in another order. */
  reordered = false;
  private readonly unordered: boolean;
  private readonly reusing: boolean;
  private readonly keys: Keys;
  private readonly byStage = new Map<number, Map<string, Point[]>>();

  constructor(unordered: boolean, reusing: boolean) {
    this.unordered = unordered;
    this.reusing = reusing;
    this.keys = new Keys(unordered);
  }

  /** False if a known point has all its futures, since it differs only in having less taken or spent. */
  add(point: Point): boolean {
    const { stage, state, taken, settled, spent } = point;
    let points = this.byStage.get(stage);
    if (!points) this.byStage.set(stage, (points = new Map<string, Point[]>()));
    const key = `${settled} ${this.keys.of(state)}`;
    const alike = points.get(key);
    for (const known of alike ?? []) {
      if ((known.taken & taken) !== known.taken || !(this.reusing || spentWithin(known.spent, spent)))
        continue;
      if (this.unordered && !this.reordered) this.reordered = !identical(known.state, state);
      return false;
    }
    if (alike) alike.push(point);
    else points.set(key, [point]);
    this.size += 1 + key.length / 50;
    return true;
  }

  clear(): void {
    if (this.size > 0) this.byStage.clear();
    this.size = 0;
  }
}
