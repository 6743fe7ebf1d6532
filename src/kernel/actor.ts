import { Observable, type Subscriber } from 'rxjs';
import type { AnyStateMachine, EventObject, MachineContext, StateValue } from 'xstate';
import { present } from '../errors.ts';
import { possibleIndexes, requireOptions } from './choices.ts';
import type { Address, Effects, TimerOptions } from './effects.ts';
import { seal, type Envelope } from './envelope.ts';
import {
  isIn,
  type Chart,
  type ChartState,
  type EventKind,
  type Executor,
  type Local,
} from './executors/chart.ts';
import { compile, type ExecutorName } from './executors/compile.ts';
import { Feed } from './feed.ts';
import { Random } from './random.ts';
import type { Scheduler } from './scheduler.ts';
import type { ActorSpec } from './system.ts';
import { requireState, type ActorView, type World } from './world.ts';

export function declaredKind(chart: Chart, from: Address, to: Address, type: string): EventKind {
  const kind = chart.kindOf(type);
  if (kind) return kind;
  throw new Error(
    `${from} sent the event ${JSON.stringify(type)} to ${to}, whose machine never declares it ` +
      `(it declares: ${chart.declared.join(', ') || 'nothing'})`,
  );
}

/** One running machine, and the effects that its recipes are given. */
export class Actor implements Effects, ActorView, Local {
  readonly index: number;
  readonly address: Address;
  readonly host: string;
  readonly spec: ActorSpec;
  readonly chart: Chart;
  readonly execute: Executor;
  /** Its bus has one subscriber, so it needs none of a Subject's bookkeeping. */
  readonly inbox = new Observable<Envelope>((subscriber) => void (this.publisher = subscriber));
  publisher: Subscriber<Envelope> | undefined = undefined;
  /** As a carrier, the messages in its queue. */
  packets: Envelope[] = [];
  readonly random: Random;
  readonly feed: Feed | undefined;
  readonly timers = new Map<string, Envelope>();
  /** The actors of its host, itself included. */
  readonly neighbours: Actor[];
  place: ChartState;
  context: MachineContext;
  taken: readonly string[] = [];
  /** What it starts from when its host next comes up. */
  input: unknown;
  up = false;
  /** Whether it has been told to leave, and is not down yet. */
  leaving = false;
  slowness = 1;
  private readonly scheduler: Scheduler;

  constructor(
    scheduler: Scheduler,
    index: number,
    address: Address,
    spec: ActorSpec,
    executor: ExecutorName,
  ) {
    const compiled = compile(spec.machine);
    this.scheduler = scheduler;
    this.index = index;
    this.address = address;
    this.host = spec.host ?? address;
    this.spec = spec;
    this.chart = compiled.chart;
    this.execute = compiled[executor];
    this.random = new Random(scheduler.seed, address);
    this.feed = spec.feed && new Feed(spec.feed);
    this.neighbours = scheduler.hosts.get(this.host) ?? [];
    this.input = spec.input;
    this.place = this.chart.unstarted;
    this.context = this.chart.initialContext(address, spec.input);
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
    requireState(this.scheduler.world, this, state);
    return false;
  }

  get self(): Address {
    return this.address;
  }

  get sender(): Address {
    return (this.scheduler.current?.from ?? this).address;
  }

  get now(): number {
    return this.scheduler.now;
  }

  get world(): World {
    if (!this.spec.oracle) throw new Error('only an actor declared an oracle may see the world');
    return this.scheduler.world;
  }

  send(to: Address, event: EventObject): void {
    const { scheduler } = this;
    const target = scheduler.actorAt(to);
    const kind = declaredKind(target.chart, this.address, to, event.type);
    const envelope = seal(scheduler.agenda.serial++, 'message', this, target, kind, event);
    if (scheduler.sent) scheduler.recordSent(envelope);
    if (target.neighbours === this.neighbours) scheduler.owe(envelope);
    else scheduler.network.send(envelope);
  }

  after(delayMicros: number, event: EventObject, options?: TimerOptions): void {
    const { agenda, clock } = this.scheduler;
    const kind = declaredKind(this.chart, this.address, this.address, event.type);
    const timer = seal(agenda.serial++, 'timer', this, this, kind, event);
    timer.timer = options;
    if (options?.name !== undefined) {
      this.cancel(options.name);
      this.timers.set(options.name, timer);
    }
    agenda.add(timer, clock.after(delayMicros * this.slowness));
  }

  cancel(name: string): void {
    const timer = this.timers.get(name);
    if (!timer) return;
    this.timers.delete(name);
    this.scheduler.agenda.remove(timer);
  }

  forward(packet: number, delayMicros: number): void {
    this.scheduler.network.forward(this, packet, delayMicros);
  }

  halt(): void {
    this.scheduler.halting.push(this);
  }

  choose(count: number): number {
    requireOptions(count);
    const drawn = this.random.below(count);
    return this.scheduler.script?.decide(count, drawn) ?? drawn;
  }

  weighted(weights: readonly number[]): number {
    const drawn = this.random.weighted(weights);
    if (drawn < 0) requireOptions(0);
    const { script } = this.scheduler;
    if (!script) return drawn;
    const possible = possibleIndexes(weights);
    return present(possible[script.decide(possible.length, possible.indexOf(drawn))], 'the choice');
  }

  fraction(): number {
    const drawn = this.random.fraction();
    return this.scheduler.logical ? 0.5 : drawn;
  }

  exponential(mean: number): number {
    return -mean * Math.log(this.fraction());
  }

  read(): unknown {
    return this.feed?.read();
  }

  note(note: EventObject): void {
    this.scheduler.note(this, note);
  }

  count(metric: string, amount = 1): void {
    this.scheduler.metrics.count(this.index, metric, amount);
    this.scheduler.measured(this, 'count', metric, amount);
  }

  observe(metric: string, value: number): void {
    this.scheduler.metrics.observe(metric, value);
    this.scheduler.measured(this, 'observe', metric, value);
  }

  level(metric: string, value: number): void {
    this.scheduler.metrics.level(this.index, metric, value);
    this.scheduler.measured(this, 'level', metric, value);
  }
}
