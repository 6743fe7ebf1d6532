import type { AnyStateMachine, EventObject, MachineContext, StateValue } from 'xstate';
import { present } from '../errors.ts';
import { possibleIndexes, requireOptions, type ChoiceScript } from './choices.ts';
import { copy } from './copy.ts';
import type { TimerOptions } from './effects.ts';
import type { Host } from './executors/calls.ts';
import {
  isIn,
  type Chart,
  type ChartState,
  type EventKind,
  type Executor,
  type Local,
} from './executors/chart.ts';
import type { Rulings } from './executors/clauses.ts';
import type { Compiled, ExecutorName } from './executors/compile.ts';
import { copyIfData, Feed } from './feed.ts';
import { Random } from './random.ts';
import type { Audit } from './rules/audit.ts';
import { RUNNING_ACTION } from './rules/blame.ts';
import { notData, type Breaches } from './rules/breaches.ts';
import type { Credit } from './rules/credit.ts';
import type { DeliveryWatch } from './rules/delivery-watch.ts';
import { requireSynchronous } from './rules/returns.ts';
import type { ActorSpec } from './system.ts';
import type { Measurement } from './taps.ts';
import { requireState, type ActorView, type Address, type Handling, type World } from './world.ts';

/** What an actor tells observers of one handling, beyond the messages that it sends. */
export interface Testimony {
  readonly read: unknown[];
  readonly measured: Handling['measured'][number][];
  dictated: boolean;
}

/** Where an actor's effects go: a simulation carries them out, and a search records them. */
export interface Surroundings {
  readonly seed: number;
  /** Whether the clock stands at 0, and every fraction is a half. */
  readonly logical: boolean;
  readonly now: number;
  readonly world: World;
  readonly audit: Audit;
  /** Decides choices in place of the seed. */
  readonly script: ChoiceScript | undefined;
  /** Whether anybody wants the transitions that actors take. */
  readonly isTraced: boolean;
  /** Gathers what settles each guard that is asked, in a step or between steps. */
  readonly rulings: Rulings | undefined;
  /** What is being delivered. */
  readonly current: { readonly from: Actor } | undefined;
  /** Set if observers want to know what the event in hand leads to. */
  readonly testimony: Testimony | undefined;
  actorAt(address: Address): Actor;
  send(from: Actor, to: Actor, kind: EventKind, event: EventObject): void;
  after(actor: Actor, delayMicros: number, kind: EventKind, event: EventObject, options?: TimerOptions): void;
  cancel(actor: Actor, name: string): void;
  forward(carrier: Actor, packet: number, delayMicros: number): void;
  halt(actor: Actor): void;
  note(by: Actor, note: EventObject): void;
  measure(by: Actor, kind: Measurement['kind'], metric: string, value: number): void;
}

/** An actor's place in its system. */
export interface Seat {
  readonly index: number;
  readonly address: Address;
  readonly host: string;
  readonly hostIndex: number;
  readonly spec: ActorSpec;
}

export function declaredKind(chart: Chart, from: Address, to: Address, type: string): EventKind {
  const kind = chart.kindOf(type);
  if (kind) return kind;
  throw new Error(
    `${from} sent the event ${JSON.stringify(type)} to ${to}, whose machine never declares it ` +
      `(it declares: ${chart.declared.join(', ') || 'nothing'})`,
  );
}

/** One running machine, and the effects that its recipes are given, in a simulation and a search alike. */
export class Actor implements Seat, Host, ActorView, Local {
  readonly index: number;
  readonly address: Address;
  readonly host: string;
  readonly hostIndex: number;
  readonly spec: ActorSpec;
  readonly chart: Chart;
  readonly feed: Feed | undefined;
  readonly rulings: Rulings | undefined;
  place: ChartState;
  context: MachineContext;
  taken: readonly string[] = [];
  up = false;
  /** Whether it has been told to leave, and is not down yet. */
  leaving = false;
  slowness = 1;
  skewMicros = 0;
  /** Whether it has asked for what logical time fixes. */
  readFrozenClock = false;
  drewFixedFraction = false;
  watch: DeliveryWatch | undefined = undefined;
  private readonly surroundings: Surroundings;
  private readonly execute: Executor;
  private readonly credit: Credit;
  private stream: Random | undefined = undefined;

  constructor(surroundings: Surroundings, seat: Seat, compiled: Compiled, executor: ExecutorName) {
    const { address, spec } = seat;
    this.surroundings = surroundings;
    this.index = seat.index;
    this.address = address;
    this.host = seat.host;
    this.hostIndex = seat.hostIndex;
    this.spec = spec;
    this.chart = compiled.chart;
    this.execute = compiled[executor];
    this.rulings = surroundings.rulings;
    this.credit = surroundings.audit.actions;
    this.feed = spec.feed && new Feed(spec.feed);
    this.place = this.chart.unstarted;
    this.context = this.contextFrom(spec.input);
  }

  /** Gives the watch that followed it, if the audit wanted one. */
  handle(kind: EventKind, event: EventObject): DeliveryWatch | undefined {
    if (this.credit.isDue()) return this.handleWatched(kind, event);
    this.execute(this, kind, event, this);
    return undefined;
  }

  /** Whether its machine would act on the event. */
  accepts(event: EventObject): boolean {
    if (this.done || !this.place.snapshot) return false;
    const watch = this.credit.isDue() ? this.surroundings.audit.watch(this, this.context, event) : undefined;
    return this.under(watch, () => this.chart.can(this, event, this));
  }

  /** All is lost but what `recover` keeps. */
  reset(): void {
    const { spec, address } = this;
    const input = spec.recover ? spec.recover(this.context) : spec.input;
    if (spec.recover) requireSynchronous(input, () => `the recover function of ${address}`);
    this.place = this.chart.unstarted;
    this.context = this.contextFrom(input);
  }

  /** Most actors never draw, and a campaign makes many. */
  get random(): Random {
    return (this.stream ??= new Random(this.surroundings.seed, this.address));
  }

  get machine(): AnyStateMachine {
    return this.spec.machine;
  }

  get state(): string {
    return this.place.label;
  }

  get done(): boolean {
    return this.place.done;
  }

  matches(state: StateValue): boolean {
    if (isIn(this.place, state)) return true;
    requireState(this.surroundings.world, this, state);
    return false;
  }

  get breaches(): Breaches {
    return this.surroundings.audit.breaches;
  }

  get isBounded(): boolean {
    return this.surroundings.script !== undefined;
  }

  get isTraced(): boolean {
    return this.surroundings.isTraced;
  }

  get self(): Address {
    return this.address;
  }

  get sender(): Address {
    return (this.surroundings.current?.from ?? this).address;
  }

  get now(): number {
    return this.elapsed + this.skewMicros;
  }

  get elapsed(): number {
    if (this.surroundings.logical) this.readFrozenClock = true;
    return this.surroundings.now;
  }

  get stopwatch(): number {
    return this.surroundings.now;
  }

  get world(): World {
    if (!this.spec.oracle) throw new Error('only an actor declared an oracle may see the world');
    return this.surroundings.world;
  }

  send(to: Address, event: EventObject): void {
    const target = this.surroundings.actorAt(to);
    try {
      this.surroundings.send(this, target, declaredKind(target.chart, this.address, to, event.type), event);
    } catch (error) {
      throw this.refusing(error, event);
    }
  }

  after(delayMicros: number, event: EventObject, options?: TimerOptions): void {
    const kind = declaredKind(this.chart, this.address, this.address, event.type);
    if (!(delayMicros >= 0)) throw new Error(`a delay must be 0 or more microseconds, not ${delayMicros}`);
    try {
      this.surroundings.after(this, delayMicros * this.slowness, kind, event, options);
    } catch (error) {
      throw this.refusing(error, event);
    }
  }

  cancel(name: string): void {
    this.surroundings.cancel(this, name);
  }

  forward(packet: number, delayMicros: number): void {
    this.surroundings.forward(this, packet, delayMicros);
  }

  halt(): void {
    this.surroundings.halt(this);
  }

  choose(count: number): number {
    requireOptions(count);
    return this.decide(count, this.random.below(count));
  }

  weighted(weights: readonly number[]): number {
    const drawn = this.random.weighted(weights);
    if (drawn < 0) requireOptions(0);
    if (!this.surroundings.script) return drawn;
    const possible = possibleIndexes(weights);
    return present(possible[this.decide(possible.length, possible.indexOf(drawn))], 'the choice');
  }

  fraction(): number {
    const drawn = this.random.fraction();
    if (!this.surroundings.logical) return drawn;
    this.drewFixedFraction = true;
    return 0.5;
  }

  exponential(mean: number): number {
    return -mean * Math.log(this.fraction());
  }

  read(): unknown {
    // A run that is checked or stepped is taken again, and so is its feed.
    const item = this.feed?.read(this.surroundings.script !== undefined);
    this.watch?.fed(item);
    this.surroundings.testimony?.read.push(copyIfData(item));
    return item;
  }

  note(note: EventObject): void {
    try {
      this.surroundings.note(this, note);
    } catch (error) {
      throw this.refusing(error, note);
    }
  }

  count(metric: string, amount = 1): void {
    this.measure('count', metric, amount);
  }

  observe(metric: string, value: number): void {
    if (!(value >= 0)) throw new Error(`a sample of ${metric} must be 0 or more, not ${value}`);
    this.measure('observe', metric, value);
  }

  level(metric: string, value: number): void {
    this.measure('level', metric, value);
  }

  private measure(kind: Measurement['kind'], metric: string, value: number): void {
    this.surroundings.testimony?.measured.push({ metric, value });
    this.surroundings.measure(this, kind, metric, value);
  }

  private decide(options: number, drawn: number): number {
    const { script, testimony, logical } = this.surroundings;
    const picked = script?.decide(options, drawn) ?? drawn;
    if (testimony && options > 1 && (picked !== drawn || logical)) testimony.dictated = true;
    return picked;
  }

  private contextFrom(input: unknown): MachineContext {
    const { address } = this;
    const made = this.chart.initialContext(address, input);
    requireSynchronous(made, () => `the context function of ${address}`);
    try {
      const context = copy(made);
      this.surroundings.audit.made(this, made);
      return context;
    } catch (error) {
      throw notData(error, address, 'starts with', ['its context', made]);
    }
  }

  private handleWatched(kind: EventKind, event: EventObject): DeliveryWatch | undefined {
    const watch = this.surroundings.audit.watch(this, this.context, event);
    this.under(watch, () => this.execute(this, kind, event, this));
    return watch;
  }

  private under<T>(watch: DeliveryWatch | undefined, work: () => T): T {
    this.watch = watch;
    try {
      const result = work();
      if (watch) this.surroundings.audit.release(watch);
      return result;
    } finally {
      this.watch = undefined;
    }
  }

  private refusing(error: unknown, event: EventObject): unknown {
    return notData(error, `${RUNNING_ACTION} of ${this.address}`, 'sends', [
      `the event ${event.type}`,
      event,
    ]);
  }
}
