import type { ActionFunction, AnyEventObject, EventObject, MachineContext } from 'xstate';
import type { Effects } from './effects.ts';
import { withFields } from './executors/supervisor.ts';

export type Recipe<C = MachineContext, E = EventObject, Io = Effects> = (
  context: C,
  event: E,
  io: Io,
) => void;

type RecipeAction<C extends MachineContext, E extends EventObject> = ActionFunction<
  C,
  E,
  E,
  undefined,
  never,
  never,
  never,
  never,
  never
>;

export type RecipeGuard<C, E> = (args: { context: C; event: E }) => boolean;

/** Unlike `Extract`, this also narrows an event whose `type` is itself a union. */
type OfType<E, T> = E extends { type: infer Own }
  ? [Own & T] extends [never]
    ? never
    : E & { type: T }
  : never;

export interface Recipes<C extends MachineContext, E extends EventObject, Sent extends EventObject> {
  /** An action that changes `context` in place. Name an event type to narrow `event`: `action<'ping'>`. */
  action: <T extends E['type'] = E['type']>(
    recipe: Recipe<C, OfType<E, T>, Effects<E, Sent>>,
  ) => RecipeAction<C, E>;
  guard: <T extends E['type'] = E['type']>(
    test: (context: Readonly<C>, event: OfType<E, T>) => boolean,
  ) => RecipeGuard<C, E>;
}

function action(recipe: Recipe): unknown {
  const resolve = (): never => {
    throw new Error('a recipe runs only in a swapmeet simulation');
  };
  return withFields({ type: 'xstate.assign', recipe, resolve });
}

function guard(test: (context: MachineContext, event: EventObject) => boolean): unknown {
  const asGuard: RecipeGuard<MachineContext, EventObject> = ({ context, event }) => test(context, event);
  return Object.assign(asGuard, { test });
}

/** Typed makers of actions and guards for a machine with context `C`, that hears `E` and sends `Sent`. `types` is for `setup`. */
export function recipes<
  C extends MachineContext = MachineContext,
  E extends EventObject = AnyEventObject,
  Sent extends EventObject = E,
  Input = unknown,
>(): Recipes<C, E, Sent> & { types: { context: C; events: E; input: Input } } {
  return { types: {}, action, guard } as ReturnType<typeof recipes<C, E, Sent, Input>>;
}

/** An action that sends an event to whoever sent the one in hand, as `sendParent` does to a parent. */
export function reply<C extends MachineContext, Cause extends EventObject, E extends EventObject>(
  answer: AnyEventObject | ((args: { context: C; event: Cause }) => AnyEventObject),
): ActionFunction<C, Cause, E, undefined, never, never, never, never, never> {
  const resolve = (): never => {
    throw new Error('reply runs only in a swapmeet simulation');
  };
  return withFields({ type: 'swapmeet.reply', event: answer, resolve }) as never;
}
