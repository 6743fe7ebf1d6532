/** Lost operations: those of unknown outcome, which an order may spend at any time after their calls. */
import { identical } from '../../kernel/data.ts';
import { Keys } from '../search/keys.ts';
import type { Model } from './model.ts';
import type { Operation } from './operations.ts';

/** A kind: all that have equal calls. They are interchangeable, so the oldest is spent first. */
export type Lost = readonly Operation[];

/** By their first invocations. */
export function lostKindsOf(model: Model, operations: readonly Operation[]): Lost[] {
  const lost = operations
    .filter(({ outcome, call }) => outcome === 'info' && !model.readOnly?.(call))
    .sort((a, b) => a.invokedAt - b.invokedAt);
  if (lost.length === 0) return [];
  const keys = new Keys(false);
  const kinds = new Map<string, Operation[]>();
  for (const operation of lost) {
    const key = keys.of(operation.call);
    const kind = kinds.get(key);
    if (kind) kind.push(operation);
    else kinds.set(key, [operation]);
  }
  return [...kinds.values()];
}

/** Those that an order has spent, the latest first. */
export interface Spent {
  readonly kind: Lost;
  /** How many of this kind, and of all kinds, with this one. */
  readonly ofKind: number;
  readonly count: number;
  /** The position of the return that it came before. */
  readonly by: number;
  readonly earlier: Spent | undefined;
}

export function spentOfKind(spent: Spent | undefined, kind: Lost, since = kind[0]?.invokedAt ?? 0): number {
  for (let each = spent; each && each.by > since; each = each.earlier)
    if (each.kind === kind) return each.ofKind;
  return 0;
}

/** Whether `b` has spent all that `a` has. */
export function spentWithin(a: Spent | undefined, b: Spent | undefined): boolean {
  if (a === b || !a) return true;
  if (!b || a.count > b.count) return false;
  let shared: Spent | undefined = b;
  for (let each: Spent | undefined = a; each; each = each.earlier) {
    while (shared && shared.count > each.count) shared = shared.earlier;
    if (shared === each) break;
    if (spentOfKind(b, each.kind) < each.ofKind) return false;
  }
  return true;
}

/**
 * Two lost operations in a row are no better than the second alone if that leaves the same state either way, as a
 * write does. This finds the other kinds, so that n lost writes make n ways on and not n².
 */
export class Sequels {
  private readonly lost: readonly Lost[];
  private readonly stateAfter: (state: unknown, operation: Operation) => unknown;
  private readonly keys = new Keys(false);
  /** By kind, the state that it left when first tried. */
  private readonly usual: unknown[] = [];
  /** By state, the kinds that leave another, among so many tried. */
  private readonly unusual = new Map<string, { readonly kinds: number[]; tried: number }>();

  constructor(lost: readonly Lost[], stateAfter: (state: unknown, operation: Operation) => unknown) {
    this.lost = lost;
    this.stateAfter = stateAfter;
  }

  /** Of the first `count` kinds, those that may leave different states when they start from these two. */
  between(a: unknown, b: unknown, count: number): number[] {
    const kinds = [...this.unusualIn(a, count), ...this.unusualIn(b, count)];
    return kinds.length === 0
      ? kinds
      : [...new Set(kinds)].filter((kind) => kind < count).sort((x, y) => x - y);
  }

  private unusualIn(state: unknown, count: number): readonly number[] {
    const key = this.keys.of(state);
    let known = this.unusual.get(key);
    if (!known) this.unusual.set(key, (known = { kinds: [], tried: 0 }));
    for (; known.tried < count; known.tried++) {
      const next = this.stateAfter(state, this.lost[known.tried]?.[0] as Operation);
      if (known.tried === this.usual.length) this.usual.push(next);
      else if (!identical(next, this.usual[known.tried])) known.kinds.push(known.tried);
    }
    return known.kinds;
  }
}
