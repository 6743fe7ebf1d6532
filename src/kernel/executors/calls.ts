/** What either executor does after it has called an action or a guard. */
import type { EventObject, MachineContext } from 'xstate';
import type { Effects } from '../effects.ts';
import type { DeliveryWatch } from '../rules/delivery-watch.ts';
import { lookalikeOf, refusePlainReplacement, requireSynchronous, type Lookalike } from '../rules/returns.ts';

/** An actor, as its executor needs it. */
export interface Host extends Effects {
  /** Set while the costly checks follow this event. */
  readonly watch: DeliveryWatch | undefined;
}

/** A recipe with its name in a message, such as `the action hit`. */
export interface Call {
  readonly part: string;
  readonly run: (context: MachineContext, event: EventObject, io: Effects) => unknown;
  /** As the user wrote it. */
  readonly recipe: unknown;
}

export const actionPart = (name?: string): string =>
  name === undefined ? 'an inline action' : `the action ${name}`;
export const guardPart = (name?: string): string =>
  name === undefined ? 'an inline guard' : `the guard ${name}`;

/** Needs the context that the recipe was given, which may be a draft. */
export function judgeReturned(
  { part, recipe }: Call,
  returned: unknown,
  context: MachineContext,
  io: Host,
): Lookalike | undefined {
  requireSynchronous(returned, () => `${part} of ${io.self}`);
  return lookalikeOf(returned, context, recipe);
}

export function afterRecipe(
  { part, recipe }: Call,
  lookalike: Lookalike | undefined,
  context: MachineContext,
  event: EventObject,
  io: Host,
): void {
  if (io.watch) io.watch.acted(part, context, lookalike);
  else if (lookalike) refusePlainReplacement(lookalike, { context, event, recipe }, `${part} of ${io.self}`);
}

export function afterGuard(part: string, outcome: unknown, io: Host): void {
  requireSynchronous(outcome, () => `${part} of ${io.self}`);
  io.watch?.guarded(part);
}
