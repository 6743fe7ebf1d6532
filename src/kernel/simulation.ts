import { filter, type Observable, type SchedulerLike, type Subscribable } from 'rxjs';
import type { AnyEventObject, EventObject } from 'xstate';
import { InputError } from '../errors.ts';
import { checkpoint } from './checkpoint.ts';
import { ChoiceScript } from './choices.ts';
import { copy } from './copy.ts';
import { Course } from './course.ts';
import type { Envelope } from './envelope.ts';
import type { RegionOrder } from './executors/chart.ts';
import type { Rulings } from './executors/clauses.ts';
import type { ExecutorName } from './executors/compile.ts';
import { ViolationError } from './failures.ts';
import type { Fault } from './faults.ts';
import { inject, validateFault } from './inject.ts';
import { Invariants } from './invariants.ts';
import type { Metrics } from './metrics.ts';
import {
  asPending,
  type BriefStep,
  type Due,
  type Move,
  type Pending,
  type Sent,
  type Step,
  type Transit,
} from './moves.ts';
import type { Conditions } from './network.ts';
import type { Property, Violation } from './properties.ts';
import { Audit } from './rules/audit.ts';
import { Scheduler } from './scheduler.ts';
import { findSubject, subjectsOf } from './subjects.ts';
import type { System } from './system.ts';
import type { Delivery, Measurement } from './taps.ts';
import { validateSystem } from './validate.ts';
import type { Address, Note, World } from './world.ts';

/** The reference executor has every event audited, unless contexts are large and the run is long. */
const REFERENCE_AUDIT = [5e6, 1000] as const;

export interface SimulationOptions {
  /** 1 by default. */
  readonly seed?: number | undefined;
  readonly executor?: ExecutorName | undefined;
  /** Shows actors what an exhaustive search does (no time, routes or timeline), to replay its findings. */
  readonly logical?: boolean | undefined;
  /** @internal */
  readonly regionOrder?: RegionOrder | undefined;
  /** In place of one of its own, which refuses what could spoil its invariants. @internal */
  readonly audit?: Audit | undefined;
  /** Gathers what settles each guard. @internal */
  readonly rulings?: Rulings | undefined;
}

/** Brings the simulation that made it back to that moment. */
export interface Checkpoint {
  readonly steps: number;
  restore(): void;
}

/** One run of a system on virtual time. `run` takes it to its end; `step` takes one move of your choice. */
export class Simulation {
  readonly system: System;
  /** How many steps have been taken. The first starts the actors, so taps see that too. */
  steps = 0;
  /** The invariants that the last step broke. */
  violations: readonly Violation[] = [];
  private readonly scheduler: Scheduler;
  private readonly invariants: Invariants;
  private readonly course: Course;

  constructor(system: System, options: SimulationOptions = {}) {
    const { seed = 1, executor = 'fast', logical = false, regionOrder, rulings } = options;
    validateSystem(system);
    this.invariants = new Invariants(system.properties);
    const audit =
      options.audit ?? new Audit(this.invariants.properties.length > 0 ? 'invariants' : 'numbers');
    if (executor === 'reference') audit.allow(...REFERENCE_AUDIT);
    const scheduler = new Scheduler(system, { seed, executor, logical, regionOrder, audit, rulings });
    this.system = system;
    this.scheduler = scheduler;
    if (this.invariants.observes) scheduler.handlings = [];
    this.course = new Course(scheduler, system);
  }

  get seed(): number {
    return this.scheduler.seed;
  }

  get nowMicros(): number {
    return this.scheduler.clock.micros;
  }

  /** How many events actors have handled. */
  get events(): number {
    return this.scheduler.events;
  }

  /** A fingerprint of the event log: each event's time, receiver, type, numbers and resulting state. */
  get digest(): string {
    return this.scheduler.digest.toString();
  }

  get world(): World {
    return this.scheduler.world;
  }

  get metrics(): Metrics {
    return this.scheduler.metrics;
  }

  /** Every event, once its receiver has handled it. Like all taps, it costs nothing until subscribed. */
  get messages$(): Observable<Delivery> {
    return this.scheduler.taps.open(this.scheduler.taps.deliveries);
  }

  /** The deliveries that changed their receiver's state. */
  get transitions$(): Observable<Delivery> {
    return this.messages$.pipe(filter(({ stateBefore, stateAfter }) => stateBefore !== stateAfter));
  }

  get notes$(): Observable<Note & { readonly atMicros: number }> {
    return this.scheduler.taps.open(this.scheduler.taps.notes);
  }

  get metrics$(): Observable<Measurement> {
    return this.scheduler.taps.open(this.scheduler.taps.metrics);
  }

  /** The deliveries of one type of event, typed as you name it: `messagesOf<Ping>('ping')`. */
  messagesOf<E extends EventObject>(
    type: E['type'],
  ): Observable<Omit<Delivery, 'event'> & { readonly event: E }> {
    return this.messages$.pipe(
      filter((delivery): delivery is Delivery & { event: E } => delivery.event.type === type),
    );
  }

  /** Virtual time for RxJS's operators, in milliseconds since the start: `bufferTime(1000, rxScheduler)`. */
  get rxScheduler(): SchedulerLike {
    return this.course.openStreams().time.scheduler;
  }

  /** Subscribes now, and sends the actor each event as a step of its own. */
  drive(address: Address, events$: Subscribable<AnyEventObject>): this {
    this.course.addSource(events$, String(address));
    return this;
  }

  /** Subscribes now, and injects each fault, or its text, as a step of its own. */
  inject(faults$: Subscribable<Fault | string>): this {
    this.course.addSource(faults$);
    return this;
  }

  /** The machines for which the fast executor has had to leave an event to the reference one, by id, with the reason. */
  get unplanned(): ReadonlyMap<string, string> {
    const warnings = [...this.audit.breaches.warnings.values()].filter(({ rule }) => rule === 'unplanned');
    return new Map(warnings.map(({ culprit, text }) => [culprit, text]));
  }

  /** The rules that its machines and properties have been seen to break without harm, and streams that its end cut short. */
  get warnings(): readonly string[] {
    return [...this.audit.warnings, ...(this.course.streams?.warnings ?? [])];
  }

  /** @internal */
  get audit(): Audit {
    return this.scheduler.audit;
  }

  /** Whether nothing is due at all, so that only a fault or a command could change anything. */
  get quiet(): boolean {
    return this.steps > 0 && this.course.quiet;
  }

  /** Whether a timed run ends here. Stepping may go on while it is not `quiet`. */
  get finished(): boolean {
    return this.steps > 0 && this.course.finished;
  }

  /** Runs to the end, and completes the taps. Throws if an invariant breaks or anything else throws. */
  run(): this {
    const { roster } = this.scheduler;
    try {
      do this.advance(Infinity);
      while (this.course.waitOut());
      this.audit.conclude(roster.actors);
    } finally {
      for (const actor of roster.actors) actor.feed?.close();
    }
    this.course.end();
    return this;
  }

  /** Takes up to `count` steps in the order of time, at full speed. Throws as `run` does. */
  advance(count: number): this {
    const { scheduler } = this;
    const judged = this.invariants.properties.length > 0;
    for (let left = count; left > 0 && !this.finished; left--) {
      this.approach();
      if (judged) scheduler.notes = [];
      this.takeNext();
      this.conclude();
      const violation = this.violations[0];
      if (violation) throw new ViolationError(violation, this.steps - 1, this.nowMicros, this.seed);
    }
    return this;
  }

  /** Takes one move, by default the next in the order of time, and tells what came of it. */
  step(move: Move = { kind: 'next' }): Step {
    const { scheduler } = this;
    const chosen = this.admit(move);
    const envelope =
      move.kind === 'next' && this.steps > 0 && !this.faultIsNext() ? scheduler.agenda.entries[0] : chosen;
    const subject = envelope && asPending(envelope, scheduler.clock);
    const deliveries: Delivery[] = (scheduler.deliveries = []);
    const sent: Sent[] = (scheduler.sent = []);
    try {
      const { fault, notes, choices } = this.make(move, chosen);
      const { steps, nowMicros: atMicros, violations } = this;
      return {
        index: steps - 1,
        atMicros,
        move,
        subject,
        fault,
        deliveries,
        sent,
        notes,
        choices,
        violations,
      };
    } finally {
      scheduler.deliveries = scheduler.sent = undefined;
    }
  }

  /** Takes a move as `step` does, but copies no event to tell of it. Adds the transitions that ran to `taken`. @internal */
  stepBriefly(move: Move, taken?: Set<string>): BriefStep {
    this.scheduler.taken = taken;
    return this.make(move, this.admit(move));
  }

  /** The messages and timers that could go next, earliest first. */
  pending(): Pending[] {
    return this.scheduler.agenda.sorted().map((envelope) => asPending(envelope, this.scheduler.clock));
  }

  /** The messages on the network, with carriers, held back or waiting, oldest first. @internal */
  inTransit(): Transit[] {
    return this.scheduler.network.inTransit();
  }

  /** The network faults in force. @internal */
  get conditions(): Readonly<Conditions> {
    return this.scheduler.network.conditions;
  }

  /** What `pending` lists, in no order and without copies, for callers that look at every step. @internal */
  get due(): readonly Due[] {
    return this.scheduler.agenda.entries;
  }

  /** What a move of this kind may be about: all that is due and, unless it delivers, the messages that wait. @internal */
  subjects(kind: Move['kind']): readonly Due[] {
    return subjectsOf(this.scheduler, kind);
  }

  /** The heads of FIFO channels that wait with others behind them. Only losing one, or waking it, lets those go. @internal */
  get blocking(): readonly Due[] {
    return this.scheduler.network.waiting?.blocking() ?? [];
  }

  /** How many messages are held back, or in a carrier's queue. @internal */
  get detained(): number {
    const { queued, held } = this.scheduler.network;
    return queued + held.length;
  }

  /** The spontaneous events that their actors would act on now. A `send` fault makes one happen. @internal */
  spontaneous(host?: string): { readonly to: Address; readonly event: AnyEventObject }[] {
    const { roster } = this.scheduler;
    return (host === undefined ? roster.actors : roster.actorsOf(host)).flatMap((actor) =>
      (actor.spec.spontaneous ?? [])
        .filter((event) => actor.accepts(event))
        .map((event) => ({ to: actor.address, event })),
    );
  }

  /** What one of the system's monitors or observers remembers now. */
  memoryOf(monitor: Property): unknown {
    return this.invariants.memoryOf(monitor);
  }

  /** @internal */
  checkpoint(): Checkpoint {
    const restoreCourse = this.course.save();
    const restoreScheduler = checkpoint(this.scheduler);
    const { steps, violations } = this;
    const { notes } = this.scheduler;
    const memories = this.invariants.copyOfMemories();
    return {
      steps,
      restore: () => {
        restoreScheduler();
        this.scheduler.notes = notes;
        this.scheduler.handlings &&= [];
        restoreCourse();
        this.invariants.memories = copy(memories);
        Object.assign(this, { steps, violations });
      },
    };
  }

  /** Refuses a move that cannot be made, finds what it names, and fires RxJS's timers up to it. */
  private admit(move: Move): Envelope | undefined {
    if (this.steps === 0 && move.kind !== 'next') throw new InputError('the first step starts the actors');
    if (move.kind === 'next' && this.quiet) throw new InputError('nothing is pending');
    if (move.kind === 'fault') validateFault(this.scheduler.roster, move.fault);
    const chosen = 'id' in move ? findSubject(this.scheduler, move.kind, move.id) : undefined;
    if (move.kind === 'next') this.approach();
    else this.course.streams?.overtake(chosen && move.kind === 'deliver' ? chosen.at : 0);
    return chosen;
  }

  private approach(): void {
    const { streams } = this.course;
    if (streams && this.steps > 0) this.course.approachNext(streams);
    else streams?.approach(0);
  }

  private make(move: Move, chosen: Envelope | undefined): BriefStep {
    const { scheduler } = this;
    const script = (scheduler.script = new ChoiceScript(move.choices));
    const notes: Note[] = (scheduler.notes = []);
    try {
      let fault: Fault | undefined;
      if (move.kind === 'fault') inject(scheduler, (fault = move.fault));
      else if (!chosen) fault = this.takeNext();
      else if (move.kind === 'deliver') scheduler.take(chosen);
      else if (move.kind === 'drop') scheduler.network.lose(chosen);
      else scheduler.network.duplicate(chosen, chosen.at);
      this.conclude();
      return { fault, notes, choices: script.made };
    } finally {
      scheduler.script = scheduler.taken = undefined;
    }
  }

  /** Whether the order of time now comes to a fault of the system's timeline, or of a source. @internal */
  faultIsNext(): boolean {
    return this.course.faultIsNext();
  }

  private takeNext(): Fault | undefined {
    if (this.steps > 0) return this.course.takeNext();
    this.course.start();
    return undefined;
  }

  private conclude(): void {
    const { scheduler } = this;
    scheduler.finishStep();
    this.steps++;
    if (this.invariants.properties.length > 0 || this.audit.breaches.isCheck) this.judgeStep();
    else if (!scheduler.script) scheduler.notes = undefined;
    if (this.violations.length === 0) this.course.streams?.approach(0);
  }

  private judgeStep(): void {
    try {
      this.violations = this.scheduler.world.shownTo(this.invariants, this.audit);
    } catch (error) {
      throw this.scheduler.failure(error);
    } finally {
      this.scheduler.handlings &&= [];
    }
  }
}

/** Runs a system to its end. */
export function simulate(system: System, options?: SimulationOptions): Simulation {
  return new Simulation(system, options).run();
}
