/** Takes searches to a verdict. */
import { InputError } from '../../errors.ts';
import { isBinary, isConstant } from '../../kernel/data.ts';
import { effectOf, sameValue, type Model } from './model.ts';
import type { Operation } from './operations.ts';
import { OrderSearch, type SearchOptions } from './order-search.ts';

const WORK_PER_TURN = 5000;
/** About a gigabyte. */
const MOST_POINTS = 4_000_000;
const WORK_TO_CONFIRM = 100_000;

export interface Problem extends SearchOptions {
  readonly initial: unknown;
  readonly operations: readonly Operation[];
}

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
        points += turn.value - 4 * each.problem.operations.length;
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

/**
 * Concurrent additions leave a Set in many orders, so the first search takes those for one state. An order that it
 * finds is real. If it finds none, an exact search confirms that, to its end if the model shows that it minds order.
 */
function* turnsOf(model: Model, problem: Problem): Generator<number, Decision> {
  const { initial, operations } = problem;
  const search = new OrderSearch(model, initial, operations, { ...problem, unordered: true });
  let linearizable: boolean | undefined;
  while ((linearizable = search.run(WORK_PER_TURN)) === undefined) yield search.points;
  if (linearizable || !search.reordered) return { linearizable, problem, search };

  let mindsOrder = false;
  const probed: Model = {
    initial,
    readOnly: (call) => !!model.readOnly?.(call),
    apply(state, call) {
      const effect = effectOf(model, state, call);
      mindsOrder ||= !sameValue(effect, effectOf(model, reversed(state), call));
      return effect;
    },
  };
  const exact = new OrderSearch(probed, initial, operations, problem);
  while ((linearizable = exact.run(WORK_PER_TURN)) === undefined) {
    if (!mindsOrder && exact.work > WORK_TO_CONFIRM + search.work)
      return { linearizable: false, problem: { ...problem, unordered: true }, search };
    yield exact.points;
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
