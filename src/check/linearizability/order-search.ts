/**
 * Looks for an order that explains the operations of one key. As in Lowe's "Testing for Linearizability", an
 * operation takes effect only when a return forces the issue, and no point is visited twice. Beyond that:
 *
 * - An operation that gives its result and leaves the state alone is no choice. It is *excused*: it need not
 *   take effect any more, though it still may.
 * - A point is skipped if a known one differs only in having more excused, or fewer lost operations spent.
 * - Lost operations, those of unknown outcome, are a last resort.
 */
import { identical } from '../../kernel/data.ts';
import { Keys } from '../search/keys.ts';
import { Heap } from './heap.ts';
import { effectOf, sameValue, type Effect, type Model } from './model.ts';
import type { Operation } from './operations.ts';
import { spentOfKind, spentWithin, stagesOf } from './stages.ts';
import type { Binding, Lost, Returning, Spent, Stage } from './stages.ts';

/** How many stages the search goes back before it spends one more lost operation. */
const STAGES_PER_LOST = 16;
const MOST_RESULTS = 6;

interface Path {
  readonly operation: Operation;
  readonly earlier: Path | undefined;
}

/** What the future of a point depends on, beside its stage, its state and the operations taken. */
interface Visit {
  readonly excused: bigint;
  readonly spent: Spent | undefined;
  readonly other: Visit | undefined;
  readonly state: unknown;
}

interface Point {
  readonly stage: number;
  readonly state: unknown;
  /** Bits of the open operations. */
  readonly taken: bigint;
  readonly excused: bigint;
  readonly spent: Spent | undefined;
  readonly path: Path | undefined;
}

/** The ways on from a point that are still to be tried, from the last. */
type Task =
  | { readonly point: Point; readonly moves: { readonly by: Returning; readonly state: unknown }[] }
  | { readonly point: Point; lostKinds: number };

export interface SearchOptions {
  readonly bindingOf?: (operation: Operation) => Binding;
  /** Takes states for one if they differ only in the order of a Map, a Set or fields. */
  readonly unordered?: boolean;
  /** An order need only get past the return at this position. */
  readonly until?: number;
}

export class OrderSearch {
  /** How often it has applied the model, and how many points it has stored. */
  work = 0;
  points = 0;
  /** Whether it has skipped a state for one in another order. Only then can a "no" be wrong. */
  reordered = false;
  /** Some results that the operation at which it is stuck could have given. */
  possibleResults: unknown[] = [];
  private readonly model: Model;
  private readonly stages: readonly Stage[];
  private readonly lost: readonly Lost[];
  private readonly unordered: boolean;
  private readonly keys: Keys;
  private readonly tasks = new Heap<Task>();
  private readonly visits = new Map<number, Map<string, Visit>>();
  private farthest = 0;
  private end: Point | undefined;
  private next: Point | undefined;

  constructor(model: Model, initial: unknown, operations: readonly Operation[], options: SearchOptions = {}) {
    const { bindingOf = (): Binding => 'all', unordered = false, until = Infinity } = options;
    const { stages, lost } = stagesOf(model, operations, bindingOf);
    this.stages = stages.filter(({ due }) => (due.operation.returnedAt ?? 0) <= until);
    this.lost = lost;
    this.model = model;
    this.unordered = unordered;
    this.keys = new Keys(unordered);
    this.next = { stage: 0, state: initial, taken: 0n, excused: 0n, spent: undefined, path: undefined };
  }

  /** The first operation whose return no order has got past. */
  get stuckAt(): Operation | undefined {
    return this.stages[this.farthest]?.due.operation;
  }

  /** The order found. */
  get order(): Operation[] {
    // One that was excused and later taken is on the path twice, and counts where it was taken.
    const backwards = new Set<Operation>();
    for (let path = this.end?.path; path; path = path.earlier) backwards.add(path.operation);
    return [...backwards].reverse();
  }

  /** Whether there is an order, or undefined if this much more work does not tell. */
  run(work: number): boolean | undefined {
    for (const limit = this.work + work; !this.end;) {
      if (this.work >= limit) return undefined;
      const task = this.tasks.top;
      if (this.next) this.next = this.visit(this.next);
      else if (task) this.next = this.take(task);
      else return false;
    }
    return true;
  }

  /** Lists the ways on from a point, and gives the one to take at once, if any. */
  private visit(point: Point): Point | undefined {
    const stage = this.stages[point.stage];
    if (!stage) return void (this.end = point);
    if (point.stage > this.farthest) {
      this.farthest = point.stage;
      this.possibleResults = [];
    }
    const { due, open, first, lostKinds } = stage;
    const { state, taken, spent } = point;
    if (taken & due.bit) return { ...point, stage: point.stage + 1, taken: taken ^ due.bit };
    // With nothing left to go back to, no earlier point can be met again.
    if (!this.tasks.top) this.visits.clear();
    const isForced = !this.tasks.top && lostKinds === 0 && first === open.length - 1;
    if (!isForced && !this.isNew(point)) return undefined;

    let { excused, path } = point;
    const moves = [];
    for (let index = open.length - 1; index >= first; index--) {
      const by = open[index] as Returning;
      const { operation, binding, bit } = by;
      if (taken & bit) continue;
      const effect = this.apply(state, operation);
      if (binding !== 'times' && !sameValue(effect.result, operation.result)) {
        if (by === due && point.stage === this.farthest) this.notePossible(effect.result);
      } else if (!identical(effect.state, state)) moves.push({ by, state: effect.state });
      else if (binding === 'all' && !(excused & bit)) {
        excused |= bit;
        path = { operation, earlier: path };
      }
    }
    const here = { stage: point.stage, state, taken, excused, spent, path };
    const rank = point.stage - STAGES_PER_LOST * (spent?.count ?? 0);
    if (lostKinds > 0) this.tasks.push({ point: here, lostKinds }, rank - STAGES_PER_LOST);
    if (moves.length > 0) this.tasks.push({ point: here, moves }, rank);
    if (due.binding === 'all' && !(excused & due.bit)) return undefined;
    return { ...here, stage: point.stage + 1, excused: excused & ~due.bit };
  }

  private take(task: Task): Point | undefined {
    const { stage, taken, excused, spent, path } = task.point;
    if ('moves' in task) {
      const { by, state } = task.moves.pop() as (typeof task.moves)[number];
      if (task.moves.length === 0) this.tasks.pop();
      const longer = { operation: by.operation, earlier: path };
      return { stage, state, taken: taken | by.bit, excused: excused & ~by.bit, spent, path: longer };
    }
    // The newest comes first, as the likeliest to have taken effect.
    const kind = this.lost[--task.lostKinds] as Lost;
    if (task.lostKinds === 0) this.tasks.pop();
    const before = spentOfKind(spent, kind);
    const operation = kind.operations[before];
    const by = this.stages[stage]?.due.operation.returnedAt ?? 0;
    if (!operation || operation.invokedAt > by) return undefined;
    const { state } = this.apply(task.point.state, operation);
    if (identical(state, task.point.state)) return undefined;
    const more = { kind, ofKind: before + 1, count: (spent?.count ?? 0) + 1, by, earlier: spent };
    return { stage, state, taken, excused, spent: more, path: { operation, earlier: path } };
  }

  private isNew({ stage, state, taken, excused, spent }: Point): boolean {
    let visits = this.visits.get(stage);
    if (!visits) this.visits.set(stage, (visits = new Map<string, Visit>()));
    const key = `${taken.toString(32)} ${this.keys.of(state)}`;
    const other = visits.get(key);
    for (let known = other; known; known = known.other) {
      if ((known.excused & excused) !== excused || !spentWithin(known.spent, spent)) continue;
      if (this.unordered && !this.reordered) this.reordered = !identical(known.state, state);
      return false;
    }
    visits.set(key, { excused, spent, other, state });
    this.points++;
    return true;
  }

  private apply(state: unknown, { call }: Operation): Effect {
    this.work++;
    return effectOf(this.model, state, call);
  }

  private notePossible(result: unknown): void {
    const known = this.possibleResults;
    if (known.length < MOST_RESULTS && !known.some((other) => sameValue(other, result))) known.push(result);
  }
}
