import type { AnyMachineSnapshot, EventObject, MachineContext } from 'xstate';
import { blame } from '../rules/blame.ts';
import type { Host, Recipe } from './calls.ts';
import type { Runtime } from './runtime.ts';

export type Perform = (turn: Turn, event: EventObject, params?: unknown) => void;

/** An action, ready for either executor. */
export interface Deed {
  readonly name: string;
  /**
   * What the statechart sees of it. After a `change`, XState tries eventless transitions again. An `open` one may
   * change or not and may raise events, which only running it tells.
   */
  readonly effect: 'none' | 'change' | 'open';
  readonly perform: Perform;
  readonly recipe?: Recipe | undefined;
}

const none: readonly unknown[] = [];

interface Holder {
  context: MachineContext;
}

/** One macrostep of one actor, as its actions see it. */
export class Turn {
  readonly io: Host;
  /** The event from outside. */
  readonly event: EventObject;
  /** Whether all recipes run under Immer. */
  readonly drafts: boolean;
  private readonly holder: Holder;
  /** The events that it has raised and the outputs of the final states that it has entered, in order. */
  values: readonly unknown[] = none;
  changed = false;
  /** Whether something that is still to be used may hold part of the context. */
  isHeld = false;
  /** Where the statechart stands, for an `open` deed. Its context is not the actor's. */
  snapshot: AnyMachineSnapshot | undefined = undefined;
  private known: Runtime | undefined = undefined;

  constructor(io: Host, holder: Holder, event: EventObject, drafts: boolean) {
    this.io = io;
    this.holder = holder;
    this.event = event;
    this.drafts = drafts;
  }

  get runtime(): Runtime {
    return (this.known ??= this.io.runtime);
  }

  get context(): MachineContext {
    return this.holder.context;
  }

  set context(context: MachineContext) {
    this.holder.context = context;
  }

  /** Adds to `values`, which most turns never do, one that `holds` part of the context or not. */
  give(value: unknown, holds: boolean): void {
    this.isHeld ||= holds;
    if (this.values === none) this.values = [value];
    else (this.values as unknown[]).push(value);
  }

  perform(deed: Deed, event: EventObject): void {
    try {
      deed.perform(this, event);
    } catch (error) {
      throw blame(error, deed.name, this.io.self, this.context);
    }
    if (deed.effect === 'change') this.changed = true;
  }
}
