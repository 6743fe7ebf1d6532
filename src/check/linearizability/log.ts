/**
 * Takes over from a frontier that has grown too wide. It keeps the operations and one order that explains them.
 * A return mostly extends that order; otherwise its end is searched again, from further and further back.
 */
import { present } from '../../errors.ts';
import { decide, type Problem } from './decide.ts';
import type { Way } from './frontier.ts';
import { effectOf, sameValue, type Model } from './model.ts';
import type { Operation } from './operations.ts';
import { OrderSearch } from './order-search.ts';

const FIRST_REACH = 8;
const WORK_PER_OPERATION = 200;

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
  const search = new OrderSearch(model, stateBefore(log, from), operations);
  if (!search.run(WORK_PER_OPERATION * (operations.length + reach))) return false;
  log.order.length = from;
  log.spare.length -= spare.length;
  adopt(model, log, operations, search.order);
  return true;
}

function searchAll(model: Model, log: Log): boolean {
  const problems = log.ways.flatMap((way) => problemFrom(log, way) ?? []);
  for (const { linearizable, problem, search } of decide(model, problems)) {
    if (!linearizable) continue;
    // The way's lost calls join the log, for as long as the order starts from that way.
    for (const operation of problem.operations)
      if (operation.invokedAt < 0) Object.assign(operation, { process: log.operations.push(operation) - 1 });
    Object.assign(log, { initial: problem.initial, order: [], spare: [], ordered: true });
    adopt(model, log, problem.operations, search.order);
    return true;
  }
  return false;
}

/** Undefined if what has since become of an operation rules the way out. */
function problemFrom(log: Log, { state, progress, lost }: Way): Problem | undefined {
  const operations = lost.map((call): Operation => ({ process: -1, call, outcome: 'info', invokedAt: -1 }));
  const excused = new Set<Operation>();
  for (const [number, operation] of log.operations.entries()) {
    const { outcome, result, invokedAt } = operation;
    const { taken = false, results = [] } = progress[number] ?? {};
    const explained = outcome === 'ok' && results.some((each) => sameValue(each, result));
    if (taken && !explained && outcome !== 'info') return undefined;
    if (taken || invokedAt < 0) continue;
    operations.push(operation);
    if (explained) excused.add(operation);
  }
  return {
    initial: state,
    operations,
    bindingOf: (operation) => (excused.has(operation) ? 'result' : 'all'),
  };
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
