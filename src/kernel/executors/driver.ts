import type { AnyMachineSnapshot, EventObject } from 'xstate';
import { blame } from '../rules/blame.ts';
import type { Part } from '../rules/delivery-watch.ts';
import { afterGuard, START, type Test } from './calls.ts';
import type { Deed, Turn } from './turn.ts';

/** XState decides the transitions, and hands each action, guard and output to a driver. */
export interface Driver {
  /** Gives a new snapshot if the deed is a change, and adds what it raises to the queue. */
  act(deed: Deed, snapshot: AnyMachineSnapshot, event: EventObject, queue: EventObject[]): AnyMachineSnapshot;
  test(test: Test, guard: Part, event: EventObject): unknown;
  output(deed: Deed, event: EventObject): unknown;
  /** XState rewords what a guard throws, and drops the original. */
  readonly thrown?: { readonly error: unknown } | undefined;
}

export function ask(test: Test, guard: Part, event: EventObject, { io, context }: Turn): boolean {
  try {
    const outcome = test(context, event);
    if (io.watch !== undefined || typeof outcome === 'object') afterGuard(guard, outcome, io);
    return Boolean(outcome);
  } catch (error) {
    throw blame(error, guard.name, io.self, context);
  }
}

/** Runs each as it comes. */
export class Direct implements Driver {
  thrown: Driver['thrown'];
  private readonly turn: Turn;

  constructor(turn: Turn) {
    this.turn = turn;
  }

  act(
    deed: Deed,
    snapshot: AnyMachineSnapshot,
    event: EventObject,
    queue: EventObject[],
  ): AnyMachineSnapshot {
    const { turn } = this;
    const known = turn.values.length;
    turn.snapshot = snapshot;
    turn.changed = false;
    turn.perform(deed, this.own(event));
    queue.push(...(turn.values.slice(known) as EventObject[]));
    return turn.changed ? { ...snapshot } : snapshot;
  }

  test(test: Test, guard: Part, event: EventObject): boolean {
    try {
      return ask(test, guard, this.own(event), this.turn);
    } catch (error) {
      this.thrown = { error };
      throw error;
    }
  }

  output(deed: Deed, event: EventObject): unknown {
    this.turn.perform(deed, this.own(event));
    return this.turn.values.at(-1);
  }

  /** XState makes its own first event, without the actor's input. */
  private own(event: EventObject): EventObject {
    return event.type === START ? this.turn.event : event;
  }
}
