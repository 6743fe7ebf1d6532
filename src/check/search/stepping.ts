import type { AnyEventObject } from 'xstate';
import { InputError } from '../../errors.ts';
import type { Actor } from '../../kernel/actor.ts';
import { Dispatcher, EndlessStep } from '../../kernel/dispatcher.ts';
import type { EventKind } from '../../kernel/executors/chart.ts';
import { markOfChild, type Testimony } from '../../kernel/family/visit.ts';
import type { Roster } from '../../kernel/roster.ts';
import { stopOf, type Handling, type Note } from '../../kernel/world.ts';
import { MAX_CHOICES, Outcome, TooManyChoices } from './choices.ts';
import type { Host, HostState, HostStep } from './host-state.ts';
import type { LocalState, Member, Reaction } from './member.ts';
import type { Signal, Signals } from './signals.ts';

const none: readonly never[] = [];
/** There may be millions of steps, and most lists are empty. */
const lean = <T>(list: readonly T[]): readonly T[] => (list.length > 0 ? list.slice() : none);

interface Store {
  /** By actor. */
  readonly members: readonly Member[];
  readonly signals: Signals;
  readonly taken: Set<string>;
  readonly recording: { readonly isObserved: boolean };
  intern(host: Host, power: HostState['power'], locals: readonly LocalState[], timers: Signal[]): HostState;
}

function handlingOf({ purpose, to, message }: Signal, testimony: Testimony): Handling {
  const starts = message.event.type === to.chart.start.type;
  return {
    purpose: starts ? 'start' : purpose === 'timer' ? 'timer' : 'message',
    ...message,
    ...testimony,
    ...markOfChild(message.to, to.address),
  };
}

/** Ends a step in which an actor threw, or `recover` did. */
class Thrown extends Error {}

/** Takes the kernel's steps from stored states, with each actor's reactions looked up instead of run. */
export class Stepping extends Dispatcher<Signal> {
  readonly roster: Roster;
  private readonly store: Store;
  /** By actor. */
  private readonly locals: LocalState[] = [];
  private outcome = new Outcome();
  private timers: Signal[] = [];
  private sends: Signal[] = [];
  private notes: Note[] = [];
  private handlings: Handling[] = [];
  private choices: number[] = [];
  private cancelled: Signal[] = [];
  private anyDelivered = false;

  constructor(roster: Roster, store: Store) {
    super();
    this.roster = roster;
    this.store = store;
  }

  /** Every way in which a step can go from these states. `begin` says what sets it off. */
  outcomes(states: readonly HostState[], begin: () => void): HostStep[] {
    const steps: HostStep[] = [];
    for (let outcome: Outcome | undefined = new Outcome(); outcome; outcome = outcome.next()) {
      this.load(states, outcome);
      try {
        begin();
        this.finish(true);
        steps.push(
          this.conclude(
            states,
            states.map((state) => this.stateAfter(state)),
          ),
        );
      } catch (error) {
        if (!(error instanceof Thrown || error instanceof EndlessStep)) throw error;
        steps.push(this.conclude(states, states, { error: error.cause ?? error }));
        if (error instanceof EndlessStep) break;
      }
    }
    return steps;
  }

  take(signal: Signal): void {
    if (signal.purpose !== 'timer') return this.owe(signal);
    this.timers.splice(this.timers.indexOf(signal), 1);
    this.fire(signal);
  }

  protected fromOutside(_purpose: string, to: Actor, _kind: EventKind, event: AnyEventObject): Signal {
    return this.store.signals.of('command', to, to, event);
  }

  protected transmit(message: Signal): void {
    this.sends.push(message);
  }

  protected schedule(timer: Signal): void {
    this.timers.push(timer);
  }

  protected unschedule(timer: Signal): void {
    this.cancelled.push(...this.timers.splice(this.timers.indexOf(timer), 1));
  }

  protected pendingTimers(): readonly Signal[] {
    return this.timers;
  }

  protected stopped({ index, address }: Actor): void {
    if (this.store.recording.isObserved) this.handlings.push(stopOf(address));
    try {
      this.locals[index] = (this.store.members[index] as Member).stop(this.locals[index] as LocalState);
    } catch (cause) {
      throw cause instanceof InputError ? cause : new Thrown('', { cause });
    }
  }

  protected deliver(signal: Signal): void {
    const { to } = signal;
    const reactions = (this.store.members[to.index] as Member).react(
      this.locals[to.index] as LocalState,
      signal,
    );
    if (this.outcome.made.length > MAX_CHOICES)
      throw new TooManyChoices(to.address, signal.message.event.type);
    const reaction = reactions[
      reactions.length > 1 ? this.outcome.decide(reactions.length, 0) : 0
    ] as Reaction;
    this.anyDelivered = true;
    this.locals[to.index] = reaction.next;
    for (const choice of reaction.choices) this.choices.push(choice);
    for (const note of reaction.notes) this.notes.push(note);
    if (reaction.testimony) this.handlings.push(handlingOf(signal, reaction.testimony), ...reaction.inner);
    if (reaction.thrown) throw new Thrown('', { cause: reaction.thrown.error });
    for (const name of reaction.taken) this.store.taken.add(name);
    for (const effect of reaction.effects) {
      if (typeof effect === 'string') this.cancel(to, effect);
      else if (effect.purpose === 'timer') this.set(effect, 0);
      else this.post(effect);
    }
    if (reaction.halts) this.halt(to);
  }

  private load(states: readonly HostState[], outcome: Outcome): void {
    const actors: Actor[] = [];
    this.outcome = outcome;
    this.anyDelivered = false;
    this.timers = [];
    this.sends = [];
    this.notes = [];
    this.handlings = [];
    this.choices = [];
    this.cancelled = [];
    for (const { host, power, locals, timers } of states) {
      host.members.forEach(({ actor }, place) => {
        actor.up = power === 'up';
        actor.leaving = false;
        this.locals[actor.index] = locals[place] as LocalState;
        actors.push(actor);
      });
      this.timers.push(...timers);
    }
    this.resume(actors);
  }

  private stateAfter(state: HostState): HostState {
    const { host, power } = state;
    if (power !== 'up' && !this.anyDelivered) return state;
    const locals = host.members.map(({ actor }) => this.locals[actor.index] as LocalState);
    const timers = this.timers.filter(({ to }) => to.hostIndex === host.index);
    return this.store.intern(host, host.members[0]?.actor.up ? 'up' : 'down', locals, timers);
  }

  private conclude(
    before: readonly HostState[],
    next: readonly HostState[],
    thrown?: Reaction['thrown'],
  ): HostStep {
    const { sends, notes, handlings, choices, cancelled } = this;
    return {
      next,
      sends: lean(sends),
      notes: lean(notes),
      handlings: lean(handlings),
      choices: lean(choices),
      cancelled: lean(cancelled),
      thrown,
      inert:
        !thrown &&
        next[0] === before[0] &&
        sends.length + notes.length + handlings.length + cancelled.length === 0,
    };
  }
}
