import type { EventObject } from 'xstate';
import { present } from '../errors.ts';
import { possibleIndexes, requireOptions, type ChoiceScript } from './choices.ts';
import { copyEvent } from './copy.ts';
import type { TimerOptions } from './effects.ts';
import { declaredKind, routed, type EventKind } from './executors/chart.ts';
import type { Rulings } from './executors/clauses.ts';
import { compile } from './executors/compile.ts';
import type { Runtime, SpawnOptions } from './executors/runtime.ts';
import { requireStandIns } from './family/casting.ts';
import type { Directory } from './family/directory.ts';
import { Family } from './family/family.ts';
import type { Head } from './family/head.ts';
import { childAddress } from './family/reference.ts';
import type { SavedFamily } from './family/saved.ts';
import type { Testimony } from './family/visit.ts';
import { copyIfData, Feed } from './feed.ts';
import { Performer, type Audience } from './performer.ts';
import { Random } from './random.ts';
import { RUNNING_ACTION } from './rules/blame.ts';
import { notData } from './rules/breaches.ts';
import { requireSynchronous } from './rules/returns.ts';
import type { ActorSpec } from './system.ts';
import type { Measurement } from './taps.ts';
import type { ActorView, Address, World } from './world.ts';

/** Where an actor's effects go: a simulation carries them out, and a search records them. */
export interface Surroundings extends Audience {
  readonly seed: number;
  /** Whether the clock stands at 0, and every fraction is a half. */
  readonly logical: boolean;
  readonly now: number;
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
  note(by: Address, note: EventObject): void;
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

/** An actor of the system, and the effects that its recipes are given, in a simulation and a search alike. */
export class Actor extends Performer implements Seat, Head {
  readonly index: number;
  readonly address: Address;
  readonly host: string;
  readonly hostIndex: number;
  readonly spec: ActorSpec;
  readonly feed: Feed | undefined;
  readonly rulings: Rulings | undefined;
  /** Made when it is first needed, which for most actors is never. */
  family: Family | undefined = undefined;
  readonly heads: boolean;
  up = false;
  /** Whether it has been told to leave, and is not down yet. */
  leaving = false;
  slowness = 1;
  skewMicros = 0;
  /** Whether it has asked for what logical time fixes. */
  readFrozenClock = false;
  drewFixedFraction = false;
  private readonly surroundings: Surroundings;
  private readonly directory: Directory;
  private stream: Random | undefined = undefined;

  constructor(surroundings: Surroundings, seat: Seat, directory: Directory) {
    const { address, spec } = seat;
    const { chart, [directory.executor]: execute } = compile(spec.machine, directory.order);
    super(surroundings, chart, execute);
    this.surroundings = surroundings;
    this.directory = directory;
    this.index = seat.index;
    this.address = address;
    this.host = seat.host;
    this.hostIndex = seat.hostIndex;
    this.spec = spec;
    this.rulings = surroundings.rulings;
    this.feed = spec.feed && new Feed(spec.feed);
    this.heads = chart.traits.needsFamily;
    if (spec.standIns || chart.traits.isParent) requireStandIns(address, spec);
  }

  handle(kind: EventKind, event: EventObject): void {
    const { directory } = this;
    directory.busy = this.index;
    try {
      if (this.needsFamilyFor(kind)) this.household.receive(kind, event, this.sender);
      else this.run(kind, event);
    } finally {
      directory.busy = -1;
    }
  }

  /** The family also gives the first event its input. */
  needsFamilyFor(kind: EventKind): boolean {
    return this.heads || kind.route !== undefined || (kind.index === 0 && this.chart.traits.isPlain);
  }

  /** Whether its machine would act on the event, or that of the child at the address. */
  accepts(event: EventObject, address = this.address): boolean {
    const member = address === this.address ? undefined : this.household.find(address);
    if (address !== this.address && member?.logic?.kind !== 'machine') return true;
    return this.acting(() => (member?.body ?? this).can(event));
  }

  /** All is lost but what `recover` keeps. */
  reset(): void {
    const { spec, address } = this;
    if (!spec.recover) return this.prepare();
    const input = this.acting(() => spec.recover?.(this.context));
    requireSynchronous(input, () => `the recover function of ${address}`);
    this.prepare({ input });
  }

  /** Gives it the context that it shows while it is down. A child that this would spawn waits for the start. */
  prepare(recovered?: { readonly input: unknown }): void {
    const { address, chart, directory, spec } = this;
    let spawns = 0;
    const spawn = (_src: unknown, { id = `x:${spawns}` }: SpawnOptions = {}): object => {
      spawns++;
      return directory.referenceTo(childAddress(address, String(id)), 0, address);
    };
    this.place = chart.unstarted;
    this.family?.load(undefined);
    const { input } = recovered ?? spec;
    this.adopt(
      this.acting(() => chart.initialContext({ input, self: directory.referenceTo(address), spawn })),
    );
    if (spawns === 0 && !(spec.recover && chart.traits.readsInput)) return;
    this.household.birth = { spawns: spawns > 0, recovered: copyIfData(recovered) as typeof recovered };
  }

  get household(): Family {
    return (this.family ??= new Family(this, this.directory));
  }

  /** Its children, as plain data that it goes on using. */
  get kin(): SavedFamily | undefined {
    return this.family?.save();
  }

  set kin(saved: SavedFamily | undefined) {
    if (saved || this.family) this.household.load(saved);
  }

  get runtime(): Runtime {
    return this.household.runtime;
  }

  get children(): ActorView[] {
    return this.family?.viewsBelow(this.family.root) ?? [];
  }

  get testimony(): Testimony | undefined {
    const { testimony } = this.surroundings;
    return testimony && (this.family?.visit?.testimony ?? testimony);
  }

  /** Most actors never draw, and a campaign makes many. */
  get random(): Random {
    return (this.stream ??= new Random(this.surroundings.seed, this.address));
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
    return this.family?.visit?.from ?? (this.surroundings.current?.from ?? this).address;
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
    this.sendAs(this.address, to, event);
  }

  /** For itself or a child. */
  sendAs(from: Address, to: Address, event: EventObject): void {
    const target = this.surroundings.actorAt(to);
    try {
      const kind = to === target.address ? declaredKind(target.chart, from, to, event.type) : undefined;
      const isPlain = kind !== undefined && from === this.address;
      this.surroundings.send(this, target, isPlain ? kind : routed(event.type, { from, to }), event);
      this.testimony?.sent.push({ from, to, event: copyEvent(event) });
    } catch (error) {
      throw this.refusing(error, event);
    }
  }

  after(delayMicros: number, event: EventObject, options?: TimerOptions): void {
    this.setTimer(
      delayMicros,
      declaredKind(this.chart, this.address, this.address, event.type),
      event,
      options,
    );
  }

  setTimer(delayMicros: number, kind: EventKind, event: EventObject, options?: TimerOptions): void {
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
    this.testimony?.read.push(copyIfData(item));
    return item;
  }

  note(note: EventObject): void {
    this.noteAs(this.address, note);
  }

  noteAs(by: Address, note: EventObject): void {
    try {
      this.surroundings.note(by, note);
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
    this.testimony?.measured.push({ metric, value });
    this.surroundings.measure(this, kind, metric, value);
  }

  private decide(options: number, drawn: number): number {
    const { script, logical } = this.surroundings;
    const { testimony } = this;
    const picked = script?.decide(options, drawn) ?? drawn;
    if (testimony && options > 1 && (picked !== drawn || logical)) testimony.dictated = true;
    return picked;
  }

  private acting<T>(work: () => T): T {
    const { directory } = this;
    const { busy } = directory;
    directory.busy = this.index;
    try {
      return work();
    } finally {
      directory.busy = busy;
    }
  }

  private refusing(error: unknown, event: EventObject): unknown {
    return notData(error, `${RUNNING_ACTION} of ${this.address}`, 'sends', [
      `the event ${event.type}`,
      event,
    ]);
  }
}
