/** The fields of XState's built-in actions, and how the functions in them are called. */
import { assign, cancel, emit, raise, sendParent, sendTo, spawnChild, stopChild } from 'xstate';
import type { EventObject, MachineContext } from 'xstate';
import { requireSynchronous } from '../rules/returns.ts';
import type { Host, Recipe } from './calls.ts';
import type { Turn } from './turn.ts';

export interface Arguments {
  readonly context: MachineContext;
  readonly event: EventObject;
}

export type Plain = (args: Arguments, params?: unknown) => unknown;

type Expressions = Partial<
  Record<
    | 'assignment'
    | 'collect'
    | 'event'
    | 'delay'
    | 'to'
    | 'id'
    | 'sendId'
    | 'value'
    | 'src'
    | 'input'
    | 'actorRef',
    unknown
  >
>;

export interface Builtin extends Expressions {
  readonly type?: string;
  readonly label?: string;
  readonly systemId?: string | undefined;
  readonly syncSnapshot?: boolean;
  readonly recipe?: Recipe;
  resolve?(...given: unknown[]): [next: { context: MachineContext }, resolved?: unknown, actions?: unknown[]];
  execute?(scope: unknown, resolved: unknown): void;
}

export function argumentsOf({ context, runtime }: Turn, event: EventObject): Arguments {
  const { self, system } = runtime;
  return { context, event, self, system } as Arguments;
}

export function requireNoPromise(returned: unknown, name: string, io: Host): void {
  if (typeof returned === 'object' && !Array.isArray(returned)) examine(returned, name, io);
}

/** Apart, since V8 would make room for the closure at every call. */
function examine(returned: unknown, name: string, io: Host): void {
  requireSynchronous(returned, () => `${name} of ${io.self}`, io.breaches);
}

/** For what may be a value, or a function of the context and the event. The caller judges what it gives. */
export function resultOf(
  given: unknown,
  name: string,
  turn: Turn,
  event: EventObject,
  params?: unknown,
): unknown {
  if (typeof given !== 'function') return given;
  const value = (given as Plain)(argumentsOf(turn, event), params);
  turn.io.watch?.acted({ name, role: 'action', source: given }, turn.context);
  return value;
}

/** The same for what could be anything but a promise. */
export function valueOf(
  given: unknown,
  name: string,
  turn: Turn,
  event: EventObject,
  params?: unknown,
): unknown {
  const value = resultOf(given, name, turn, event, params);
  requireNoPromise(value, name, turn.io);
  return value;
}

type Maker = (...given: unknown[]) => unknown;

/** The `enqueue` of an `enqueueActions`, which adds to the list. */
export function enqueuerOf(actions: unknown[]): unknown {
  const enqueue = (action: unknown): void => void actions.push(action);
  const making =
    (make: unknown): Maker =>
    (...given) =>
      enqueue((make as Maker)(...given));
  enqueue.assign = making(assign);
  enqueue.cancel = making(cancel);
  enqueue.emit = making(emit);
  enqueue.raise = making(raise);
  enqueue.sendParent = making(sendParent);
  enqueue.sendTo = making(sendTo);
  enqueue.spawnChild = making(spawnChild);
  enqueue.stopChild = making(stopChild);
  return enqueue;
}
