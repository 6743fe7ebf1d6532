/**
 * Looks for an order that explains the operations of one key. As in Lowe's "Testing for Linearizability", an
 * operation takes effect only when a return forces the issue, and no point is visited twice. Beyond that, it makes
 * no choice of an operation that would leave no trace, and lost operations are its last resort.
 */
import { present } from '../../errors.ts';
import { identical } from '../../kernel/data.ts';
import { Heap } from './heap.ts';
import { lostKindsOf, Sequels, spentOfKind, type Lost } from './lost.ts';
import { effectOf, sameValue, type Effect, type Model } from './model.ts';
import type { Operation } from './operations.ts';
import { orderOn, pointAt, Visited, type Point, type Start } from './points.ts';
import { stagesOf, type Returning, type Stage } from './stages.ts';

/** How many stages the search goes back before it spends one more lost operation. */
const STAGES_PER_LOST = 16;
const STAGES_PER_CUT = 64;
const MOST_RESULTS = 6;

export interface Problem {
  readonly starts: readonly Start[];
  readonly operations: readonly Operation[];
  /** Those that may return anything, or have no effect. */
  readonly isFree?: (operation: Operation) => boolean;
  /** Takes states for one if they differ only in the order of a Map, a Set or fields. A "no" may then be wrong. */
  readonly unordered?: boolean;
  /** Lets a lost operation take effect any number of times. A "yes" may then be wrong. */
  readonly reusing?: boolean;
}

/** A part of a history that has been searched, with every point at which an order may enter it. */
export interface Excerpt {
  readonly stages: readonly Stage[];
  readonly lost: readonly Lost[];
  readonly points: readonly Point[];
  /** The position after which it begins, or -1 if it begins with the history. */
  readonly after: number;
}

interface Move {
  readonly by: Returning;
  readonly state: unknown;
}

/** The ways on from a point: moves or kinds of lost operation, of which the first `left` are still to be tried. */
type Task =
  | { readonly kind: 'point'; readonly point: Point }
  | { readonly kind: 'moves'; readonly point: Point; readonly moves: readonly Move[]; left: number }
  | LostTask;

interface LostTask {
  readonly kind: 'lost';
  readonly point: Point;
  /** The point before, if only a lost operation lies between. Then only some kinds are worth trying. */
  readonly parent: Point | undefined;
  kinds: readonly number[] | undefined;
  left: number;
  tried: number;
}

const rankOf = ({ stage, debt }: Point): number => stage - STAGES_PER_LOST * debt;

export class OrderSearch {
  /** How often it has applied the model. */
  work = 0;
  /** Some results that the operation at which it is stuck could have given. */
  possibleResults: unknown[] = [];
  readonly visited: Visited;
  private readonly model: Model;
  private readonly problem: Problem;
  private readonly stages: readonly Stage[];
  private readonly lost: readonly Lost[];
  private readonly starts: readonly Point[];
  private readonly tasks = new Heap<Task>();
  /** The points at which orders have entered the last two stages that are multiples of STAGES_PER_CUT. */
  private readonly cuts = new Map<number, Point[]>();
  private readonly entries: Point[];
  private sequels: Sequels | undefined;
  private farthest = 0;
  private end: Point | undefined;

  constructor(model: Model, problem: Problem, excerpt?: Excerpt) {
    const { starts, operations, unordered = false, reusing = false } = problem;
    this.model = model;
    this.problem = problem;
    this.lost = excerpt?.lost ?? lostKindsOf(model, operations);
    this.stages = excerpt?.stages ?? stagesOf(operations, this.lost);
    this.visited = new Visited(unordered, reusing);
    this.starts = excerpt?.points ?? starts.map((start) => pointAt(start, this.stages[0]));
    this.entries = [...this.starts];
  }

  get hasLost(): boolean {
    return this.lost.length > 0;
  }

  /** The first operation whose return no order has got past. */
  get stuckAt(): Operation | undefined {
    return this.stages[this.farthest]?.due.operation;
  }

  /** After a "yes": the order found, and the state in which it begins. */
  get order(): ReturnType<typeof orderOn> {
    return orderOn(present(this.end, 'the end of the order').path);
  }

  /** After a "no": the history as far as the return at which it is stuck, or just the end of that. */
  excerpt(whole: boolean): Excerpt {
    const from = (Math.floor(this.farthest / STAGES_PER_CUT) - 1) * STAGES_PER_CUT;
    const points = whole ? undefined : this.cuts.get(from);
    const after = points ? (this.stages[from - 1] as Stage).end : -1;
    return {
      stages: this.stages.slice(0, this.farthest + 1),
      lost: this.lost,
      points: points ?? this.starts,
      after,
    };
  }

  /** Whether there is an order, or undefined if this much more work does not tell. */
  run(work: number): boolean | undefined {
    for (const limit = this.work + work; !this.end;) {
      if (this.work >= limit) return undefined;
      const task = this.tasks.top;
      if (!task && this.entries.length === 0) return false;
      let point = task ? this.take(task) : this.entries.pop();
      for (let parent = task?.kind === 'lost' ? task.point : undefined; point; parent = undefined)
        point = this.visit(point, parent);
    }
    return true;
  }

  /** Lists the ways on from a point, and gives the next stage's point if nothing more must happen in this one. */
  private visit(point: Point, parent: Point | undefined): Point | undefined {
    const stage = this.stages[point.stage];
    if (!stage) return void (this.end = point);
    const { due, open, first, lostKinds } = stage;
    const { state, taken } = point;
    if (taken & due.bit) return this.advance(point, due);
    // With nothing left to go back to, no earlier point can be met again.
    const isAlone = !this.tasks.top && this.entries.length === 0 && lostKinds === 0;
    if (isAlone && taken === 0n && first === open.length - 1) this.visited.clear();
    else if (!this.visited.add(point)) return undefined;
    // Reuse that keeps leading to new states, as with a counter, would never end.
    if (this.problem.reusing && (point.spent?.ofKind ?? 0) > open.length - first + 1)
      return void (this.end = point);

    let { settled, path } = point;
    const moves: Move[] = [];
    const unexplained: Operation[] = [];
    for (let index = open.length - 1; index >= first; index--) {
      const by = open[index] as Returning;
      const { operation, bit } = by;
      if (taken & bit) continue;
      const isFree = this.problem.isFree?.(operation);
      if (isFree) settled |= bit;
      const effect = this.apply(state, operation);
      if (!isFree && !sameValue(effect.result, operation.result)) {
        if (!(settled & bit)) unexplained.push(operation);
        if (by === due && point.stage === this.farthest) this.notePossible(effect.result);
      } else if (!identical(effect.state, state)) moves.push({ by, state: effect.state });
      else if (!(settled & bit)) {
        settled |= bit;
        path = { operation, earlier: path };
      }
    }
    const here = settled === point.settled ? point : { ...point, settled, path };
    const rank = rankOf(point);
    if (lostKinds > 0) {
      const before = settled === parent?.settled ? parent : undefined;
      const task = {
        kind: 'lost',
        point: here,
        parent: before,
        kinds: undefined,
        left: lostKinds,
        tried: 0,
      } as const;
      this.tasks.push(task, rank - STAGES_PER_LOST);
    }
    const next = settled & due.bit ? this.advance(here, due) : undefined;
    const own = moves.at(-1);
    // To pass over a write that an open read has seen is a mistake that would show only much later.
    const isAwaited =
      next && own?.by === due && unexplained.some((operation) => this.fits(own.state, operation));
    if (isAwaited) this.tasks.push({ kind: 'point', point: next }, rank);
    if (moves.length > 0) this.tasks.push({ kind: 'moves', point: here, moves, left: moves.length }, rank);
    return isAwaited ? undefined : next;
  }

  private advance({ stage, state, taken, settled, spent, debt, path }: Point, { bit }: Returning): Point {
    const isFarthest = ++stage > this.farthest;
    const next = {
      stage,
      state,
      taken: taken & ~bit,
      settled: settled ^ bit,
      spent,
      debt: isFarthest ? 0 : debt,
      path,
    };
    const isCut = stage % STAGES_PER_CUT === 0;
    if (isFarthest) {
      this.farthest = stage;
      if (this.possibleResults.length > 0) this.possibleResults = [];
      if (isCut) this.cuts.set(stage, []).delete(stage - 2 * STAGES_PER_CUT);
    }
    if (isCut) this.cuts.get(stage)?.push(next);
    return next;
  }

  private take(task: Task): Point | undefined {
    if (task.kind === 'lost') return this.takeLost(task);
    if (task.kind === 'point' || --task.left === 0) this.tasks.pop();
    return task.kind === 'point'
      ? task.point
      : this.move(task.point, task.moves[task.left] as Move, task.moves);
  }

  /** The newest comes first, as the likeliest to have taken effect. Older ones wait ever longer. */
  private takeLost(task: LostTask): Point | undefined {
    const { point, parent } = task;
    if (parent && !task.kinds) {
      this.sequels ??= new Sequels(this.lost, (state, operation) => this.apply(state, operation).state);
      task.kinds = this.sequels.between(parent.state, point.state, task.left);
      task.left = task.kinds.length;
    }
    const index = --task.left;
    const doublings = Math.log2(++task.tried);
    const waits = index > 0 && doublings >= 2 && Number.isInteger(doublings) && point.stage < this.farthest;
    if (index <= 0 || waits) this.tasks.pop();
    if (waits) this.tasks.push(task, rankOf(point) - STAGES_PER_LOST * doublings);
    return index < 0 ? undefined : this.spend(point, this.lost[task.kinds?.[index] ?? index] as Lost);
  }

  /** Excuses the other moves that this one would wipe out, as one write does another. */
  private move(point: Point, move: Move, moves: readonly Move[]): Point {
    let { settled, path } = point;
    const wiped: Move[] = [];
    for (const other of moves) {
      if (other === move || settled & other.by.bit || !this.wipes(move, other)) continue;
      // Any of them may yet take a later place, so the rest must not depend on it.
      if (!wiped.every((earlier) => this.wipes(other, earlier))) continue;
      wiped.push(other);
      settled |= other.by.bit;
      path = { operation: other.by.operation, earlier: path };
    }
    const { operation, bit } = move.by;
    const { stage, taken, spent, debt } = point;
    path = { operation, earlier: path };
    return { stage, state: move.state, taken: taken | bit, settled: settled | bit, spent, debt, path };
  }

  private wipes({ by: { operation }, state }: Move, earlier: Move): boolean {
    const effect = this.apply(earlier.state, operation);
    if (!identical(effect.state, state)) return false;
    return sameValue(effect.result, operation.result) || !!this.problem.isFree?.(operation);
  }

  private spend({ stage, state, taken, settled, spent, debt, path }: Point, kind: Lost): Point | undefined {
    const { reusing } = this.problem;
    const by = (this.stages[stage] as Stage).end;
    // Where they may be reused, only those spent in this stage are counted.
    const before = spentOfKind(spent, kind, reusing ? by - 1 : undefined);
    const operation = kind[reusing ? 0 : before];
    if (!operation || operation.invokedAt > by) return undefined;
    const next = this.apply(state, operation).state;
    if (identical(next, state)) return undefined;
    const more = { kind, ofKind: before + 1, count: (spent?.count ?? 0) + 1, by, earlier: spent };
    return {
      stage,
      state: next,
      taken,
      settled,
      spent: more,
      debt: debt + 1,
      path: { operation, earlier: path },
    };
  }

  private fits(state: unknown, operation: Operation): boolean {
    return sameValue(this.apply(state, operation).result, operation.result);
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
