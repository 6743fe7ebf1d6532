/** A history laid out for a search: a stage for each return, with what may take effect before it. */
import { Keys } from '../search/keys.ts';
import type { Model } from './model.ts';
import type { Operation } from './operations.ts';

/** How much of what is recorded of an operation binds: all, its result if it takes effect, or only its times. */
export type Binding = 'all' | 'result' | 'times';

export interface Returning {
  readonly operation: Operation;
  readonly binding: Binding;
  /** The stage that its return ends. */
  readonly stage: number;
  /** Shared with no operation that overlaps it. */
  bit: bigint;
}

/** Operations of unknown outcome that have equal calls. They are interchangeable, so the oldest goes first. */
export interface Lost {
  readonly operations: Operation[];
}

export interface Stage {
  readonly due: Returning;
  /** By their returns. Stages share a list until another call comes, so it may begin with some that are over. */
  readonly open: readonly Returning[];
  readonly first: number;
  /** How many kinds of lost operation have been invoked. */
  readonly lostKinds: number;
}

export function stagesOf(
  model: Model,
  operations: readonly Operation[],
  bindingOf: (operation: Operation) => Binding,
): { stages: Stage[]; lost: Lost[] } {
  const returning = operations
    .filter(({ outcome }) => outcome === 'ok')
    .sort((a, b) => (a.returnedAt ?? 0) - (b.returnedAt ?? 0))
    .map((operation, stage): Returning => ({ operation, binding: bindingOf(operation), stage, bit: 0n }));
  const invoked = [...returning].sort((a, b) => a.operation.invokedAt - b.operation.invokedAt);
  const lost = lostKindsOf(model, operations);
  const stages: Stage[] = [];
  const freeBits: bigint[] = [];
  let open: Returning[] = [];
  let [first, next, lostKinds, bits] = [0, 0, 0, 0n];
  for (const due of returning) {
    const began = (operation?: Operation): boolean =>
      !!operation && operation.invokedAt < (due.operation.returnedAt ?? 0);
    if (began(invoked[next]?.operation)) {
      open = open.slice(first);
      first = 0;
      for (; began(invoked[next]?.operation); next++) {
        const newcomer = invoked[next] as Returning;
        newcomer.bit = freeBits.pop() ?? 1n << bits++;
        open.push(newcomer);
      }
      open.sort((a, b) => a.stage - b.stage);
    }
    while (began(lost[lostKinds]?.operations[0])) lostKinds++;
    stages.push({ due, open, first: first++, lostKinds });
    freeBits.push(due.bit);
  }
  return { stages, lost };
}

function lostKindsOf(model: Model, operations: readonly Operation[]): Lost[] {
  const lost = operations
    .filter(({ outcome, call }) => outcome === 'info' && !model.readOnly?.(call))
    .sort((a, b) => a.invokedAt - b.invokedAt);
  if (lost.length === 0) return [];
  const keys = new Keys(false);
  const kinds = new Map<string, Lost>();
  for (const operation of lost) {
    const key = keys.of(operation.call);
    const kind = kinds.get(key);
    if (kind) kind.operations.push(operation);
    else kinds.set(key, { operations: [operation] });
  }
  return [...kinds.values()];
}

/** The lost operations that an order has let take effect, the latest first. */
export interface Spent {
  readonly kind: Lost;
  /** How many of this kind, and of all kinds, with this one. */
  readonly ofKind: number;
  readonly count: number;
  /** The position of the return that it came before. */
  readonly by: number;
  readonly earlier: Spent | undefined;
}

export function spentOfKind(spent: Spent | undefined, kind: Lost): number {
  const since = kind.operations[0]?.invokedAt ?? 0;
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
