/** One actor's share of a search: its distinct states, and what each does with each signal, worked out once. */
import type { MachineContext } from 'xstate';
import { InputError } from '../../errors.ts';
import type { Actor } from '../../kernel/actor.ts';
import { copyEvent, copyGraph } from '../../kernel/copy.ts';
import { identical } from '../../kernel/data.ts';
import { declaredKind, routed, type ChartState } from '../../kernel/executors/chart.ts';
import type { SavedFamily } from '../../kernel/family/saved.ts';
import { handlingOf } from '../../kernel/family/visit.ts';
import { RuleError, ruleErrorIn } from '../../kernel/rules/breaches.ts';
import { Image, locate } from '../../kernel/rules/image.ts';
import { turnsAway } from '../../kernel/waiting.ts';
import { MAX_CHOICES, Outcome, TooManyChoices } from './choices.ts';
import { Pool, type Keys } from './keys.ts';
import type { Deeds, Recording } from './recording.ts';
import type { Signal, Signals } from './signals.ts';

export interface LocalState {
  readonly id: number;
  readonly place: ChartState;
  readonly context: MachineContext;
  readonly kin: SavedFamily | undefined;
  /** How far it has read its feed. */
  readonly read: number;
  readonly reactions: Map<number, readonly Reaction[]>;
  stopped?: LocalState;
  spontaneous?: readonly Signal[];
}

export interface Reaction extends Readonly<Deeds> {
  readonly next: LocalState;
  readonly choices: readonly number[];
  readonly taken: readonly string[];
  readonly thrown: { readonly error: unknown } | undefined;
}

/** The same state, signal and choices have led to two results. */
export class Unrepeatable extends Error {}

interface Commons {
  readonly keys: Keys;
  readonly signals: Signals;
  readonly recording: Recording;
  /** Set by each new local step. */
  novel: boolean;
}

/** One handling of a signal. The actor stands where that left it. */
interface Attempt extends Pick<Reaction, 'thrown'> {
  readonly deeds: Deeds;
}

export const keyOfData = (keys: Keys, { context, kin }: Pick<LocalState, 'context' | 'kin'>): string =>
  keys.of(context) + (kin ? keys.of(kin) : '');

export class Member {
  readonly actor: Actor;
  readonly states = new Pool<LocalState>();
  /** Before its first start. */
  readonly initial: LocalState;
  private readonly commons: Commons;

  constructor(commons: Commons, actor: Actor) {
    if (actor.spec.oracle) {
      throw new InputError(
        `${actor.address} is an oracle, which sees the whole world, so a search cannot take its steps one host at a time`,
      );
    }
    this.actor = actor;
    this.commons = commons;
    this.initial = this.intern(actor, 0);
  }

  /** A recipe can tell one object in two places from two equal ones, so that keeps states apart. */
  intern({ place, context, kin }: Pick<LocalState, 'place' | 'context' | 'kin'>, read: number): LocalState {
    const { keys, recording } = this.commons;
    const { isShared } = recording.audit.provenance;
    const repeats = recording.audit.anyRepeats
      ? new Image([['', [context, kin]]]).repeats.filter(({ first }) => !isShared(first.object))
      : [];
    const sharing = repeats.map((repeat) => `${locate(repeat.first)[0]}=${locate(repeat)[0]}`);
    const key = [keyOfData(keys, { context, kin }), place.index, read, ...sharing].join();
    return this.states.intern(key, (id) => ({ id, place, context, kin, read, reactions: new Map() }));
  }

  stop(state: LocalState): LocalState {
    if (state.stopped) return state.stopped;
    const actor = this.load(state);
    actor.reset();
    return (state.stopped = this.intern(actor, state.read));
  }

  /** The spontaneous events that it would act on. */
  spontaneous(state: LocalState): readonly Signal[] {
    const { actor } = this;
    return (state.spontaneous ??= (actor.spec.spontaneous ?? [])
      .filter((event) => {
        try {
          return this.load(state).accepts(event);
        } catch (error) {
          if (error instanceof RuleError) throw error;
          // The guard will throw again in the step, which reports it.
          return true;
        }
      })
      .map((event) => this.commons.signals.of('command', actor, actor, event)));
  }

  turnsAway(state: LocalState, { message, route }: Signal): boolean {
    return turnsAway(this.load(state), copyEvent(message.event), route);
  }

  /** One reaction for each way that the actor's choices can fall. */
  react(state: LocalState, signal: Signal): readonly Reaction[] {
    const known = state.reactions.get(signal.id);
    if (known) return known;
    const reactions: Reaction[] = [];
    for (let outcome: Outcome | undefined = new Outcome(); outcome; outcome = outcome.next()) {
      reactions.push(this.execute(state, signal, outcome));
      if (reactions.length > MAX_CHOICES || outcome.made.length > MAX_CHOICES)
        throw new TooManyChoices(this.actor.address, signal.message.event.type);
    }
    state.reactions.set(signal.id, reactions);
    this.states.bytes += 400 * reactions.length;
    this.commons.novel = true;
    return reactions;
  }

  /** Puts the actor in a copy of the state. */
  private load({ place, context, kin, read }: LocalState): Actor {
    const { actor } = this;
    const { provenance } = this.commons.recording.audit;
    const copies = new Map<object, object>();
    actor.place = place;
    actor.context = copyGraph(context, provenance.isShared, copies);
    actor.kin = copyGraph(kin, provenance.isShared, copies);
    actor.taken = [];
    if (!actor.feed) return actor;
    actor.feed.position = read;
    for (const [original, copy] of copies) {
      const origin = provenance.originOf(original);
      if (origin) provenance.markOne(copy, origin);
    }
    return actor;
  }

  private attempt(state: LocalState, signal: Signal, outcome: Outcome, watched: boolean): Attempt {
    const { recording } = this.commons;
    const { event, from, to } = signal.message;
    const actor = this.load(state);
    const { chart } = actor;
    const deeds = recording.begin(signal, outcome);
    recording.audit.actions.reset(watched ? Infinity : -Infinity);
    try {
      if (signal.route) actor.handle(routed(event.type, signal.route), copyEvent(event));
      else if (event.type === chart.start.type) actor.handle(chart.start, copyEvent(event));
      else actor.handle(declaredKind(chart, from, to, event.type), copyEvent(event));
      if (deeds.testimony && actor.family)
        deeds.inner = actor.family.visits.map((visit) => handlingOf(visit, actor.address));
      return { deeds, thrown: undefined };
    } catch (error) {
      if (ruleErrorIn(error)) throw error;
      return { deeds, thrown: { error } };
    } finally {
      recording.audit.actions.reset(Infinity);
    }
  }

  private execute(state: LocalState, signal: Signal, outcome: Outcome): Reaction {
    const { deeds, thrown } = this.attempt(state, signal, outcome, true);
    const { place, context, taken, feed } = this.actor;
    const kin = thrown ? undefined : this.actor.kin;
    const read = feed?.position ?? 0;
    const choices = outcome.picks;
    if (!thrown) this.repeat(state, signal, choices, deeds);
    const next = thrown ? state : this.intern({ place, context, kin }, read);
    return { next, choices, taken, thrown, ...deeds };
  }

  /**
   * A step is remembered for every state that needs it, so it must give the same twice. An object that both results
   * share was not made by the step, and must not be copied away from the recipes that know it.
   */
  private repeat(state: LocalState, signal: Signal, choices: readonly number[], deeds: Deeds): void {
    const { actor } = this;
    const { provenance } = this.commons.recording.audit;
    const summary = ({ effects, notes, halts }: Deeds): unknown[] => [
      actor.place.index,
      effects.map((effect) =>
        typeof effect === 'string' ? effect : [effect.to.index, effect.message.event],
      ),
      notes,
      halts,
    ];
    const [context, kin, first] = [actor.context, actor.kin, summary(deeds)];
    const { directory } = this.commons.recording.roster;
    const { logics } = directory;
    const again = this.attempt(state, signal, new Outcome(choices), false);
    const outsider = (object: object): void => {
      if (!provenance.originOf(object)) provenance.mark(object, { rule: 'outsider' });
    };
    if (
      !again.thrown &&
      identical(context, actor.context, outsider) &&
      identical(kin, actor.kin, outsider) &&
      identical(first, summary(again.deeds), () => {})
    )
      return;
    if (directory.logics > logics) {
      throw new InputError(
        `${actor.address} makes a new machine each time that it spawns one on ${signal.message.event.type}, so a search ` +
          'cannot tell which states are the same; make the machine once, and pass what differs as input',
      );
    }
    // Watched once more, it may show the rule that it breaks.
    this.attempt(state, signal, new Outcome(choices), true);
    throw new Unrepeatable(
      `${actor.address} handles ${signal.message.event.type} differently when the same step is repeated`,
    );
  }
}
