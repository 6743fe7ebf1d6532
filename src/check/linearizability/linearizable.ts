import { InputError } from '../../errors.ts';
import { copy } from '../../kernel/copy.ts';
import { monitor, type Property, type Verdict } from '../../kernel/properties.ts';
import { preview } from '../../kernel/values.ts';
import type { Address, Note } from '../../kernel/world.ts';
import { withPrecondition } from '../preconditions.ts';
import { Keys } from '../search/keys.ts';
import { afterFail, afterInfo, afterInvoke, afterOk, startingWays, type Way } from './frontier.ts';
import { logClose, logInvoke, startLog, type Log } from './log.ts';
import { requireModel, sameValue, type Model } from './model.ts';
import { flawIn, isEventType, keyOf, type HistoryEvent, type Process } from './operations.ts';
import { explainTrail, extended, type Trail } from './trail.ts';

/**
 * A search tells memories apart by their named fields, so a trail under a symbol adds no states to it. No verdict
 * depends on a trail, and the reason that a search reports comes from playing its counterexample again.
 */
const TRAIL = Symbol('trail');
const LONGEST_TRAIL = 10_000;
/** Beyond this many ways to try at one return, a log is cheaper than a frontier. */
const MOST_WAYS = 100;
const MOST_SCANNED = 256;

interface Open {
  readonly process: Process;
  readonly call: unknown;
  /** Its number in the log, if there is one. */
  number: number;
}

/** What is known of one key. */
interface Account {
  readonly key: unknown;
  /** In the order of their processes. */
  readonly open: Open[];
  /** Empty once a log has taken over, or the key has failed. */
  ways: readonly Way[];
  log: Log | undefined;
  [TRAIL]?: Trail;
}

interface Memory {
  /** In the order of their keys. */
  readonly accounts: Account[];
  /** The key of each process's open operation, in the order of the processes. */
  readonly busy: { readonly process: Process; readonly key: unknown }[];
}

/**
 * The operations that clients note must be linearizable. It hears `{ type: 'invoke', call }`, `{ type: 'ok', result }`,
 * `{ type: 'fail' }` and `{ type: 'info' }`. The process is the actor, unless the note has a `process`.
 */
export function linearizable<State, Call, Result>(name: string, model: Model<State, Call, Result>): Property {
  return orderMonitor(name, model, MOST_WAYS);
}

export function orderMonitor(name: string, model: Model, mostWays: number): Property {
  requireModel(model);
  const property = monitor<Note['note'], Memory>(
    name,
    ({ by, note }, _world, memory) =>
      !isEventType(note.type) || hear(model, memory, eventOf(by, note), mostWays),
    { accounts: [], busy: [] },
  );
  return withPrecondition(property, 'an operation returns', ({ notes }) =>
    notes.some(({ note }) => note.type === 'ok'),
  );
}

function eventOf(by: Address, note: Note['note']): HistoryEvent {
  const event = { ...copy(note), process: note.process ?? by } as HistoryEvent;
  const flaw = flawIn(event);
  if (flaw) throw new InputError(`the note ${preview(note)} of ${by} ${flaw}`);
  return event;
}

function hear(model: Model, memory: Memory, event: HistoryEvent, mostWays: number): Verdict {
  const { busy } = memory;
  const { process } = event;
  const at = busy.findIndex((each) => each.process === process);
  const [former] = at < 0 ? [] : busy.splice(at, 1);
  if (event.type !== 'invoke') {
    if (!former) return `${process} noted ${event.type} with no operation open`;
    return close(model, accountOf(model, memory, former.key), event, mostWays);
  }
  // A client that invokes again has crashed, or has given up.
  if (former) close(model, accountOf(model, memory, former.key), { type: 'info', process }, mostWays);
  const { call } = event;
  const account = accountOf(model, memory, keyOf(model, call));
  busy.splice(placeOf(busy, process), 0, { process, key: account.key });
  const index = placeOf(account.open, process);
  account.open.splice(index, 0, { process, call, number: account.log ? logInvoke(account.log, call) : 0 });
  account.ways = afterInvoke(account.ways, index);
  record(account, event);
  return true;
}

function close(
  model: Model,
  account: Account,
  event: HistoryEvent & { type: 'ok' | 'fail' | 'info' },
  mostWays: number,
): Verdict {
  const { open, ways } = account;
  const index = open.findIndex(({ process }) => process === event.process);
  const closing = open[index] as Open;
  const result = event.type === 'ok' ? event.result : undefined;
  const hasFailed = ways.length === 0 && !account.log;
  record(account, event);
  if (event.type === 'info') account.ways = afterInfo(model, ways, index, closing.call);
  else if (event.type === 'fail') account.ways = afterFail(ways, index);
  else if (ways.length > 0) {
    const calls = open.map(({ call }) => call);
    const next = afterOk(model, ways, calls, index, result, mostWays);
    account.ways = next ?? [];
    if (!next) {
      const log = (account.log = startLog(ways));
      for (const each of open) each.number = logInvoke(log, each.call);
    }
  }
  open.splice(index, 1);
  if (account.log && !logClose(model, account.log, closing.number, event.type, result))
    account.log = undefined;
  if (hasFailed || account.log || account.ways.length > 0) return true;
  const trail = account[TRAIL];
  const end = event.type === 'ok' ? `→ ${preview(result, 200)}` : 'failed';
  return (
    (trail && explainTrail(model, trail)) ??
    `no order explains this operation, given what the others returned:\n  ${event.process}: ${preview(closing.call, 100)} ${end}`
  );
}

function record(account: Account, event: HistoryEvent): void {
  let trail = account[TRAIL];
  if (!trail) return;
  const { open, ways } = account;
  const [way] = ways;
  // Where one state sums up the past, a long trail can start afresh.
  const isAtRest =
    event.type === 'invoke' && open.length === 1 && ways.length === 1 && way?.lost.length === 0;
  if (isAtRest && trail.length > LONGEST_TRAIL)
    trail = { initial: way.state, length: 0, forgotten: trail.forgotten + trail.length };
  account[TRAIL] = extended(trail, event);
}

function placeOf(list: readonly { readonly process: Process }[], process: Process): number {
  const after = list.findIndex((other) => String(other.process) > String(process));
  return after < 0 ? list.length : after;
}

function accountOf({ initial }: Model, { accounts }: Memory, key: unknown): Account {
  let [low, high] = [0, accounts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const account = accounts[middle] as Account;
    if (sameValue(account.key, key)) return account;
    if (comesBefore(account.key, key)) low = middle + 1;
    else high = middle;
  }
  // A symmetry renames keys that are addresses, and so may upset their order.
  const misplaced = accounts.length <= MOST_SCANNED && accounts.find((other) => sameValue(other.key, key));
  if (misplaced) return misplaced;
  const trail = { initial, length: 0, forgotten: 0 };
  const account = { key, open: [], ways: startingWays(copy(initial)), log: undefined, [TRAIL]: trail };
  accounts.splice(low, 0, account);
  return account;
}

function comesBefore(a: unknown, b: unknown): boolean {
  if (typeof a === 'string' && typeof b === 'string') return a < b;
  if (typeof a === 'string' || typeof b === 'string') return typeof a === 'string';
  const keys = new Keys(true);
  return keys.of(a) < keys.of(b);
}
