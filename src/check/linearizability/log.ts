/**
 * Takes over from a frontier that has grown too wide. It keeps the operations and one order that explains them.
 * A return mostly extends that order; otherwise its end is searched again, from further and further back.
 */
import { present } from '../../errors.ts';
import { Keys } from '../search/keys.ts';
import { decide, decideWithin } from './decide.ts';
import type { Way } from './frontier.ts';
import { effectOf, sameValue, type Model } from './model.ts';
import type { Operation } from './operations.ts';
import { OrderSearch, type Problem } from './order-search.ts';
import type { Start } from './points.ts';

const FIRST_REACH = 8;
const TURNS_PER_OPERATION = 1 / 4;
const LEAST_WORK = 10_000;
/** Well above what an easy stretch takes, or one hard spot would send the search back to the start. */
const WORK_PER_OPERATION = 250;

export interface Log {
  /** The frontier when the log began. The operations then open are the first in the log. */
  readonly ways: readonly Way[];
  readonly operations: Operation[];
  clock: number;
  /** By their numbers in `operations`: those of unknown outcome, open ones too, that are not in the order. */
  spare: number[];
  /** The state in which the order starts, and each operation in it with the state that it leaves. */
  initial: unknown;
  order: { readonly operation: number; readonly state: unknown }[];
  /** Whether the order has been searched for yet. */
  ordered: boolean;
}

export function startLog(ways: readonly Way[]): Log {
  return { ways, operations: [], clock: 0, spare: [], initial: undefined, order: [], ordered: false };
}

/** Gives the operation's number. */
export function logInvoke(log: Log, call: unknown): number {
  const number = log.operations.length;
  // Its number stands for its process, which a symmetry must not find here.
  log.operations.push({ process: number, call, outcome: 'info', invokedAt: log.clock++ });
  log.spare.push(number);
  return number;
}

/** Whether there is still an order. */
export function logClose(
  model: Model,
  log: Log,
  number: number,
  outcome: Operation['outcome'],
  result: unknown,
): boolean {
  const operation = present(log.operations[number], 'the operation');
  if (outcome === 'info' && !model.readOnly?.(operation.call)) return true;
  const spareAt = log.spare.lastIndexOf(number);
  if (spareAt >= 0) log.spare.splice(spareAt, 1);
  if (outcome === 'info') return true;
  Object.assign(operation, { outcome, result, returnedAt: log.clock++ });
  const { order } = log;
  const place = spareAt >= 0 ? order.length : order.findLastIndex((each) => each.operation === number);
  // One that is neither spare nor in the order may have taken effect before the log began.
  if (!log.ordered || place < 0) return searchAll(model, log);
  if (outcome === 'fail' && spareAt >= 0) return true;
  if (outcome === 'ok') {
    const effect = effectOf(model, stateBefore(log, place), operation.call);
    if (sameValue(effect.result, result)) {
      if (spareAt >= 0) order.push({ operation: number, state: effect.state });
      return true;
    }
  }
  for (let reach = FIRST_REACH; ; reach *= 4) {
    const from = Math.max(0, place - reach);
    if (searchEnd(model, log, from, number, reach)) return true;
    if (from === 0) return searchAll(model, log);
  }
}

function stateBefore({ order, initial }: Log, place: number): unknown {
  return place === 0 ? initial : order[place - 1]?.state;
}

/** Keeps the order up to `from`. It takes only the newest spare operations, and gives up where it gets hard. */
function searchEnd(model: Model, log: Log, from: number, closed: number, reach: number): boolean {
  const redone = log.order.slice(from).map(({ operation }) => operation);
  const spare = log.spare.slice(-4 * reach);
  const numbers = [...new Set([...redone, closed, ...spare])];
  const operations = numbers.map((number) => log.operations[number] as Operation);
  const search = new OrderSearch(model, { starts: [{ state: stateBefore(log, from) }], operations });
  if (!search.run(LEAST_WORK + WORK_PER_OPERATION * operations.length)) return false;
  log.order.length = from;
  log.spare.length -= spare.length;
  adopt(model, log, operations, search.order.operations);
  return true;
}

function searchAll(model: Model, log: Log): boolean {
  const problems = problemsOf(log);
  if (problems.length > 1 && isHopeless(model, problems)) return false;
  for (const { linearizable, problem, search } of decide(model, problems)) {
    if (!linearizable) continue;
    // The way's lost calls join the log, and count for as long as the order starts from that way.
    for (const operation of problem.operations)
      if (operation.invokedAt < 0) Object.assign(operation, { process: log.operations.push(operation) - 1 });
    const { initial, operations } = search.order;
    Object.assign(log, { initial, order: [], spare: [], ordered: true });
    adopt(model, log, problem.operations, operations);
    return true;
  }
  return false;
}

/** One lenient search mostly shows a failure, which would otherwise take a whole search for each problem. */
function isHopeless(model: Model, problems: readonly Problem[]): boolean {
  const starts = problems.flatMap((problem) => problem.starts);
  const operations = [...new Set(problems.flatMap((problem) => problem.operations))];
  const turns = Math.ceil(operations.length * TURNS_PER_OPERATION);
  return decideWithin(model, { starts, operations, reusing: true }, turns)?.linearizable === false;
}

/** The ways that are still possible. Those that leave the same calls of unknown outcome share a search. */
function problemsOf(log: Log): Problem[] {
  const keys = new Keys(false);
  const problems = new Map<string, Problem & { starts: Start[] }>();
  for (const { state, progress, lost } of log.ways) {
    const open = log.operations.slice(0, progress.length);
    const taken = open.filter((_, number) => progress[number]?.taken);
    const explained = open.filter(
      ({ outcome, result }, number) =>
        outcome === 'ok' && progress[number]?.results.some((each) => sameValue(each, result)),
    );
    const spent = taken.filter((operation) => !explained.includes(operation));
    if (spent.some(({ outcome }) => outcome !== 'info')) continue;
    const key = keys.of([lost, spent.map(({ process }) => process)]);
    const problem = problems.get(key) ?? {
      starts: [],
      operations: [
        ...lost.map((call): Operation => ({ process: -1, call, outcome: 'info', invokedAt: -1 })),
        ...log.operations.filter((operation) => operation.invokedAt >= 0 && !spent.includes(operation)),
      ],
    };
    problem.starts.push({ state, taken, excused: explained });
    problems.set(key, problem);
  }
  return [...problems.values()];
}

function adopt(model: Model, log: Log, searched: readonly Operation[], order: readonly Operation[]): void {
  let state = stateBefore(log, log.order.length);
  for (const { process, call } of order) {
    state = effectOf(model, state, call).state;
    log.order.push({ operation: process as number, state });
  }
  const placed = new Set(order);
  const spare = searched.filter((operation) => operation.outcome === 'info' && !placed.has(operation));
  for (const { process } of spare.sort((a, b) => a.invokedAt - b.invokedAt))
    log.spare.push(process as number);
}
