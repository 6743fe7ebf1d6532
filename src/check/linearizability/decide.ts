/** Takes searches to a verdict. */
import { InputError } from '../../errors.ts';
import { isBinary, isConstant } from '../../kernel/data.ts';
import { effectOf, sameValue, type Model } from './model.ts';
import { OrderSearch, type Problem } from './order-search.ts';

const WORK_PER_TURN = 5000;
/** About a gigabyte. */
const MOST_POINTS = 3_000_000;
const WORK_TO_CONFIRM = 20_000;
/** More than a search takes that seldom goes back. */
const WORK_PER_OPERATION = 30;

export interface Decision {
  readonly linearizable: boolean;
  readonly problem: Problem;
  readonly search: OrderSearch;
}

/** Decides each problem, the easiest first: one key that fails at once must not wait for a hard one. */
export function* decide(model: Model, problems: readonly Problem[]): Generator<Decision> {
  const waiting = problems.map((problem) => ({ problem, turns: turnsOf(model, problem) })).reverse();
  while (waiting.length > 0) {
    let points = 0;
    const undecided = [];
    for (let each = waiting.pop(); each; each = waiting.pop()) {
      const turn = each.turns.next();
      if (turn.done) yield turn.value;
      else {
        undecided.push(each);
        points += turn.value - 8 * each.problem.operations.length;
      }
    }
    if (points > MOST_POINTS)
      throw new InputError(
        'the history has too many orders to try; give the model a key or readOnly, or have fewer ' +
          'operations that overlap or are of unknown outcome',
      );
    for (const each of undecided.reverse()) waiting.push(each);
  }
}

/** Undefined if so many turns do not decide it. */
export function decideWithin(model: Model, problem: Problem, mostTurns: number): Decision | undefined {
  const turns = turnsOf(model, problem);
  for (let count = 0; count < mostTurns; count++) {
    const turn = turns.next();
    if (turn.done) return turn.value;
    if (turn.value > MOST_POINTS) break;
  }
  return undefined;
}

/** Each turn gives the number of points stored. */
function* turnsOf(model: Model, problem: Problem): Generator<number, Decision> {
  // Concurrent additions leave a Set in many orders, which few models mind.
  const search = new OrderSearch(model, { ...problem, unordered: true });
  const lenient = { ...problem, reusing: true };
  let refuter: OrderSearch | false | undefined;
  let linearizable: boolean | undefined;
  while ((linearizable = search.run(WORK_PER_TURN)) === undefined) {
    // The sets of lost operations that an order could spend are many, and a failure seldom depends on them.
    if (search.hasLost && !problem.reusing && search.work > WORK_PER_OPERATION * problem.operations.length)
      refuter ??= new OrderSearch(model, lenient);
    if (refuter) {
      const found = refuter.run(WORK_PER_TURN);
      if (found === false) return { linearizable: false, problem: lenient, search: refuter };
      if (found) refuter = false;
    }
    yield search.visited.size + (refuter ? refuter.visited.size : 0);
  }
  if (linearizable || !search.visited.reordered) return { linearizable, problem, search };
  return yield* confirm(model, problem, search);
}

/** Searches again with each state in its own order: for a while, or to the end if the model shows that it minds. */
function* confirm(model: Model, problem: Problem, search: OrderSearch): Generator<number, Decision> {
  let linearizable: boolean | undefined;
  let mindsOrder = false;
  const probed: Model = {
    initial: model.initial,
    readOnly: (call) => !!model.readOnly?.(call),
    apply(state, call) {
      const effect = effectOf(model, state, call);
      mindsOrder ||= !sameValue(effect, effectOf(model, reversed(state), call));
      return effect;
    },
  };
  const exact = new OrderSearch(probed, problem);
  while ((linearizable = exact.run(WORK_PER_TURN)) === undefined) {
    if (!mindsOrder && exact.work > WORK_TO_CONFIRM + search.work)
      return { linearizable: false, problem: { ...problem, unordered: true }, search };
    yield exact.visited.size;
  }
  return { linearizable, problem, search: exact };
}

/** With each Map, Set and object in the opposite order. */
function reversed(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || isBinary(value) || isConstant(value)) return value;
  if (Array.isArray(value)) return value.map(reversed);
  if (value instanceof Set) return new Set([...value].map(reversed).reverse());
  const entries = (value instanceof Map ? [...value] : Object.entries(value))
    .map(([key, part]): [unknown, unknown] => [key, reversed(part)])
    .reverse();
  return value instanceof Map ? new Map(entries) : Object.fromEntries(entries);
}
