/** What either executor does after it has called an action or a guard. */
import type { EventObject, MachineContext } from 'xstate';
import type { Effects } from '../effects.ts';
import type { Breaches } from '../rules/breaches.ts';
import type { DeliveryWatch, Part } from '../rules/delivery-watch.ts';
import {
  lookalikeOf,
  refusePlainReplacement,
  report,
  requireSynchronous,
  type Lookalike,
} from '../rules/returns.ts';
import type { Rulings } from './clauses.ts';
import type { Runtime } from './runtime.ts';

export const START = 'xstate.init';

export type Recipe = (context: MachineContext, event: EventObject, io: Effects) => unknown;
export type Test = (context: MachineContext, event: EventObject) => unknown;

/** An actor, as its executor needs it. */
export interface Host extends Effects {
  /** Set while the costly checks follow this event. */
  readonly watch: DeliveryWatch | undefined;
  readonly breaches: Breaches;
  /** Whether anybody will ask which transitions it took. */
  readonly isTraced: boolean;
  /** Whether the checker or the stepper waits for this event to end. It is then traced too. */
  readonly isBounded: boolean;
  /** Set if anybody will ask what settled its guards. */
  readonly rulings: Rulings | undefined;
  readonly runtime: Runtime;
}

export const actionName = (name?: string): string =>
  name === undefined ? 'an inline action' : `the action ${name}`;
export const guardName = (name?: string): string =>
  name === undefined ? 'an inline guard' : `the guard ${name}`;

/** Needs the context that the action was given, which may be a draft. */
export function judgeReturned(
  { name, source }: Part,
  returned: unknown,
  context: MachineContext,
  io: Host,
): Lookalike | undefined {
  requireSynchronous(returned, () => `${name} of ${io.self}`, io.breaches);
  if (typeof returned === 'function' && 'resolve' in returned && 'type' in returned)
    report(
      'returnedAction',
      `${name} of ${io.self}`,
      `returns another action (${String(returned.type)})`,
      io.breaches,
    );
  return lookalikeOf(returned, context, source);
}

export function afterAction(
  part: Part,
  lookalike: Lookalike | undefined,
  context: MachineContext,
  event: EventObject,
  io: Host,
): void {
  if (io.watch) io.watch.acted(part, context, lookalike);
  else if (lookalike)
    refusePlainReplacement(
      lookalike,
      { context, event, recipe: part.source },
      `${part.name} of ${io.self}`,
      io.breaches,
    );
}

export function afterGuard(part: Part, outcome: unknown, io: Host): void {
  requireSynchronous(outcome, () => `${part.name} of ${io.self}`, io.breaches);
  io.watch?.guarded(part, outcome);
}
