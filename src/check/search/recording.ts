import type { EventObject } from 'xstate';
import type { Actor, Surroundings } from '../../kernel/actor.ts';
import type { ChoiceScript } from '../../kernel/choices.ts';
import { copyEvent } from '../../kernel/copy.ts';
import type { TimerOptions } from '../../kernel/effects.ts';
import type { EventKind } from '../../kernel/executors/chart.ts';
import type { Rulings } from '../../kernel/executors/clauses.ts';
import { newTestimony, type Testimony } from '../../kernel/family/visit.ts';
import { Roster } from '../../kernel/roster.ts';
import type { Audit } from '../../kernel/rules/audit.ts';
import type { System } from '../../kernel/system.ts';
import { observes } from '../../kernel/watchers.ts';
import type { Address, Handling, Note } from '../../kernel/world.ts';
import type { Signal, Signals } from './signals.ts';

/** What an actor did beyond itself while it handled one event. */
export interface Deeds {
  /** In order: messages sent, timers set, and the names of timers cancelled. */
  readonly effects: (Signal | string)[];
  readonly notes: Note[];
  /** Only where the system has observers. */
  readonly testimony: Testimony | undefined;
  /** Likewise, what it and its children then told one another. */
  inner: readonly Handling[];
  halts: boolean;
}

const none: readonly never[] = [];
const noDeeds = (testimony?: Testimony): Deeds => ({
  effects: [],
  notes: [],
  testimony,
  inner: none,
  halts: false,
});

/** The surroundings of a search's actors. It only takes down what they do, for every step that needs it later. */
export class Recording implements Surroundings {
  readonly seed = 1;
  readonly logical = true;
  readonly now = 0;
  readonly isTraced = true;
  readonly rulings: Rulings = new Set();
  readonly audit: Audit;
  readonly roster: Roster;
  script: ChoiceScript | undefined;
  current: Signal | undefined;
  readonly isObserved: boolean;
  private readonly signals: Signals;
  private deeds = noDeeds();

  constructor(system: System, signals: Signals, audit: Audit) {
    this.signals = signals;
    this.audit = audit;
    this.isObserved = system.properties?.some(observes) ?? false;
    this.roster = new Roster(system, this, 'fast');
  }

  get world(): never {
    throw new Error('a search has no oracles');
  }

  get testimony(): Testimony | undefined {
    return this.deeds.testimony;
  }

  /** The deeds fill as the signal is handled. */
  begin(signal: Signal, script: ChoiceScript): Deeds {
    this.current = signal;
    this.script = script;
    return (this.deeds = noDeeds(this.isObserved ? newTestimony() : undefined));
  }

  actorAt(address: Address): Actor {
    return this.roster.actorAt(address);
  }

  send(from: Actor, to: Actor, { route }: EventKind, event: EventObject): void {
    this.deeds.effects.push(this.signals.of('message', from, to, event, route));
  }

  after(
    actor: Actor,
    _delay: number,
    { route }: EventKind,
    event: EventObject,
    options?: TimerOptions,
  ): void {
    this.deeds.effects.push(this.signals.of('timer', actor, actor, event, route, options));
  }

  cancel(_actor: Actor, name: string): void {
    this.deeds.effects.push(name);
  }

  forward(): void {
    throw new Error('the packet to forward is missing');
  }

  halt(): void {
    this.deeds.halts = true;
  }

  note(by: Address, note: EventObject): void {
    this.deeds.notes.push({ by, note: copyEvent(note) });
  }

  // Only observers see a metric, in the actor's testimony.
  measure(): void {}
}
