/** Pairs the events of a history into operations. */
import { InputError } from '../../errors.ts';
import { preview } from '../../kernel/values.ts';
import { Keys } from '../search/keys.ts';
import { dataIn, type Model } from './model.ts';

export type Process = string | number;

/** After `fail` the call had no effect. After `info` it may take effect at any later time, or never. */
export type HistoryEvent<Call = unknown, Result = unknown> = { readonly process: Process } & (
  | { readonly type: 'invoke'; readonly call: Call }
  | { readonly type: 'ok'; readonly result?: Result }
  | { readonly type: 'fail' | 'info' }
);

export interface Operation<Call = unknown, Result = unknown> {
  readonly process: Process;
  readonly call: Call;
  outcome: 'ok' | 'fail' | 'info';
  result?: Result;
  /** Positions in the history. Only `ok` and `fail` are returns. */
  readonly invokedAt: number;
  returnedAt?: number;
}

export const isEventType = (type: unknown): type is HistoryEvent['type'] =>
  type === 'invoke' || type === 'ok' || type === 'fail' || type === 'info';

/** What is wrong with the event, taken by itself. */
export function flawIn(event: HistoryEvent): string | undefined {
  if (typeof event !== 'object' || event === null) return 'is not an object';
  if (!isEventType(event.type)) return 'has a type that is none of invoke, ok, fail, info';
  if (typeof event.process !== 'string' && !Number.isFinite(event.process))
    return 'needs a string or a number as its process';
  if (event.type === 'ok' && 'value' in event && !('result' in event))
    return 'has a value, where a result belongs';
  return event.type === 'invoke' && !('call' in event) ? 'has no call' : undefined;
}

/** In the order of their invocations. One that is never closed is of unknown outcome. */
export function operationsOf(events: Iterable<HistoryEvent>): Operation[] {
  if (typeof events?.[Symbol.iterator] !== 'function')
    throw new InputError(`a history is a list of events, not ${preview(events)}`);
  const operations: Operation[] = [];
  const open = new Map<Process, Operation>();
  let position = 0;
  for (const event of events) {
    const where = `event ${position} of the history`;
    const refusal = (flaw: string): Error => new InputError(`${where}, ${preview(event, 100)}, ${flaw}`);
    const flaw = flawIn(event);
    if (flaw) throw refusal(flaw);
    const { process } = event;
    const operation = open.get(process);
    if (event.type === 'invoke') {
      if (operation)
        throw refusal(`comes while its process has event ${operation.invokedAt} open; close that with info`);
      const call = dataIn(where, event.call);
      const invoked: Operation = { process, call, outcome: 'info', invokedAt: position };
      operations.push(invoked);
      open.set(process, invoked);
    } else {
      if (!operation) throw refusal('closes nothing: its process has no operation open');
      open.delete(process);
      operation.outcome = event.type;
      if (event.type === 'ok') operation.result = dataIn(where, event.result);
      if (event.type !== 'info') operation.returnedAt = position;
    }
    position++;
  }
  return operations;
}

export function byKey(model: Model, operations: Operation[]): Operation[][] {
  if (!model.key) return [operations];
  const keys = new Keys(true);
  const groups = new Map<string, Operation[]>();
  for (const operation of operations) {
    const key = keys.of(keyOf(model, operation.call));
    const group = groups.get(key);
    if (group) group.push(operation);
    else groups.set(key, [operation]);
  }
  return [...groups.values()];
}

export function keyOf(model: Model, call: unknown): unknown {
  const key = dataIn("the model's key", model.key?.(call));
  return key === 0 ? 0 : key;
}
