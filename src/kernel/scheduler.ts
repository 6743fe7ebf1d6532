import { Observable, type Subscriber } from 'rxjs';
import type { AnyEventObject, EventObject } from 'xstate';
import type { Actor, Surroundings } from './actor.ts';
import { Agenda } from './agenda.ts';
import type { ChoiceScript } from './choices.ts';
import { copyEvent } from './copy.ts';
import { Digest, hashText } from './digest.ts';
import { Dispatcher } from './dispatcher.ts';
import type { TimerOptions } from './effects.ts';
import { asMessage, seal, type Envelope } from './envelope.ts';
import type { ChartState, EventKind, RegionOrder } from './executors/chart.ts';
import type { Rulings } from './executors/clauses.ts';
import type { ExecutorName } from './executors/compile.ts';
import { SimulationError } from './failures.ts';
import { handlingOf, markOfChild, type Testimony, type Visit } from './family/visit.ts';
import { LiveWorld } from './live-world.ts';
import { Recorder } from './metrics.ts';
import type { Sent } from './moves.ts';
import { Network } from './network.ts';
import { Roster } from './roster.ts';
import type { Audit } from './rules/audit.ts';
import type { System } from './system.ts';
import { strictly, Taps, type Delivery, type Measurement } from './taps.ts';
import { Clock } from './time.ts';
import { stopOf, type Address, type Handling, type Note } from './world.ts';

interface Setting extends Pick<Surroundings, 'seed' | 'logical' | 'audit' | 'rulings'> {
  readonly executor: ExecutorName;
  readonly regionOrder: RegionOrder | undefined;
}

/** Takes steps on virtual time. It alone publishes on the actors' inboxes, one event at a time. */
export class Scheduler extends Dispatcher<Envelope> implements Surroundings {
  readonly seed: number;
  readonly logical: boolean;
  readonly audit: Audit;
  readonly rulings: Rulings | undefined;
  readonly clock: Clock;
  readonly agenda = new Agenda();
  readonly digest = new Digest();
  readonly taps = new Taps();
  readonly roster: Roster;
  readonly network: Network;
  readonly metrics: Recorder;
  readonly world: LiveWorld;
  events = 0;
  /** The awaited actors that are up and not done. */
  unfinished = 0;
  current: Envelope | undefined;
  /** These five are set only while somebody wants the step's details. */
  script: ChoiceScript | undefined;
  notes: Note[] | undefined;
  deliveries: Delivery[] | undefined;
  sent: Sent[] | undefined;
  taken: Set<string> | undefined;
  /** Set only for observers: the step so far, and its last handling. */
  handlings: Handling[] | undefined;
  testimony: Testimony | undefined;
  /** By actor. A bus with one subscriber needs none of a Subject's bookkeeping. */
  private readonly inboxes: Subscriber<Envelope>[] = [];
  private placeBefore: ChartState | undefined;
  private thrown: { readonly error: unknown } | undefined;

  constructor(system: System, { seed, executor, logical, regionOrder, audit, rulings }: Setting) {
    super();
    this.seed = seed;
    this.logical = logical;
    this.audit = audit;
    this.rulings = rulings;
    this.clock = new Clock(system.tickMicros ?? 0.001);
    this.roster = new Roster(system, this, executor, regionOrder);
    this.network = new Network(this, system);
    this.metrics = new Recorder(this.clock, Object.keys(system.actors), system.warmupMicros ?? 0);
    this.world = new LiveWorld(this);
    for (const { index } of this.roster.actors) {
      const inbox = new Observable<Envelope>((publisher) => void (this.inboxes[index] = publisher));
      inbox.subscribe((envelope) => this.handle(envelope));
    }
  }

  get now(): number {
    return this.logical ? 0 : this.clock.micros;
  }

  get isTraced(): boolean {
    return this.script !== undefined || this.taps.deliveries.observed;
  }

  actorAt(address: Address): Actor {
    return this.roster.actorAt(address);
  }

  /** Takes an entry off the agenda, and owes its delivery unless the network stops it. */
  take(envelope: Envelope): void {
    this.agenda.remove(envelope);
    if (envelope.at > this.clock.ticks) this.clock.ticks = envelope.at;
    if (envelope.purpose === 'timer') this.fire(envelope);
    else if (this.network.admits(envelope)) this.owe(this.network.nextDelivery(envelope));
  }

  finishStep(): void {
    try {
      // A move of the checker or the stepper must come to an end.
      this.finish(this.script !== undefined);
      this.network.waiting?.review();
    } catch (error) {
      throw this.failure(error, this.placeBefore?.label);
    }
  }

  /** Says where the run stood when something threw. */
  failure(error: unknown, state = this.current?.to.state): unknown {
    this.abandon();
    if (!this.current || state === undefined) return error;
    const { to, event } = this.current;
    return new SimulationError(
      { actor: to.address, state, event, atMicros: this.clock.micros, seed: this.seed },
      error,
    );
  }

  send(from: Actor, to: Actor, kind: EventKind, event: EventObject): void {
    const envelope = seal(this.agenda.serial++, 'message', from, to, kind, event);
    if (this.sent) this.recordSent(envelope);
    this.post(envelope);
  }

  after(
    actor: Actor,
    delayMicros: number,
    kind: EventKind,
    event: EventObject,
    options?: TimerOptions,
  ): void {
    const timer = seal(this.agenda.serial++, 'timer', actor, actor, kind, event);
    timer.timer = options;
    this.set(timer, delayMicros);
  }

  forward(carrier: Actor, packet: number, delayMicros: number): void {
    this.network.forward(carrier, packet, delayMicros);
  }

  note(by: Address, event: EventObject): void {
    const { notes } = this.taps;
    if (!this.notes && !notes.observed) return;
    const note = { by, note: copyEvent(event) };
    this.notes?.push(note);
    if (notes.observed) strictly(() => notes.next({ atMicros: this.clock.micros, ...note }));
  }

  measure(by: Actor, kind: Measurement['kind'], metric: string, value: number): void {
    if (kind === 'count') this.metrics.count(by.index, metric, value);
    else if (kind === 'level') this.metrics.level(by.index, metric, value);
    else this.metrics.observe(metric, value);
    if (this.taps.metrics.observed)
      this.publishMetric({ by: by.address, atMicros: this.clock.micros, kind, metric, value });
  }

  recordSent(envelope: Envelope, copyOf?: number): void {
    if (!this.sent) return;
    const { id, from, event } = envelope;
    const cause = (this.deliveries?.length ?? 0) + (from.family?.visit?.index ?? 0);
    const message = { id, ...asMessage(envelope), event: copyEvent(event), cause };
    this.sent.push(copyOf === undefined ? message : { ...message, copyOf });
  }

  protected fromOutside(
    purpose: 'message' | 'start',
    to: Actor,
    kind: EventKind,
    event: AnyEventObject,
  ): Envelope {
    return seal(this.agenda.serial++, purpose, to, to, kind, event);
  }

  protected transmit(message: Envelope): void {
    this.network.send(message);
  }

  protected schedule(timer: Envelope, delayMicros: number): void {
    this.agenda.add(timer, this.clock.after(delayMicros));
  }

  protected unschedule(timer: Envelope): void {
    this.agenda.remove(timer);
  }

  protected pendingTimers(): Envelope[] {
    return this.agenda.entries.filter(({ purpose }) => purpose === 'timer');
  }

  protected override start(actor: Actor): void {
    if (actor.spec.awaited) this.unfinished++;
    super.start(actor);
  }

  protected stopped(actor: Actor): void {
    if (actor.spec.awaited && !actor.done) this.unfinished--;
    this.handlings?.push(stopOf(actor.address));
    actor.reset();
    this.network.loseQueueOf(actor);
    this.network.waiting?.touch(actor);
    this.metrics.dropLevels(actor.index);
  }

  protected deliver(envelope: Envelope): void {
    this.current = envelope;
    this.placeBefore = envelope.to.place;
    this.network.waiting?.touch(envelope.to);
    if (this.handlings) this.recordHandling(envelope, this.handlings);
    if (this.deliveries || this.taps.deliveries.observed) this.publishObserved(envelope);
    else this.publish(envelope);
    const { family } = envelope.to;
    if (family !== undefined && family.visits.length > 0) this.recordVisits(envelope.to, family.visits);
    if (this.taken) for (const name of envelope.to.taken) this.taken.add(name);
  }

  private recordHandling(envelope: Envelope, handlings: Handling[]): void {
    const { from, to, event } = asMessage(envelope);
    const { purpose, kind } = envelope;
    const handling = {
      purpose,
      from,
      to,
      event: copyEvent(event),
      sent: [],
      read: [],
      measured: [],
      dictated: false,
    };
    if (kind.route) Object.assign(handling, markOfChild(to, envelope.to.address));
    handlings.push(handling);
    this.testimony = handling;
  }

  /** What an actor and its children have told one another counts as events too. */
  private recordVisits(head: Actor, visits: readonly Visit[]): void {
    const first = (this.deliveries?.length ?? 0) - 1;
    for (const visit of visits) {
      const { from, to, event, cause, stateBefore, stateAfter, transitions } = visit;
      const purpose = visit.purpose === 'start' ? 'start' : 'message';
      const id = this.agenda.serial++;
      this.events++;
      this.digest.add(this.clock.ticks, head.index, visit.hash ^ hashText(to), hashText(stateAfter));
      this.handlings?.push(handlingOf(visit, head.address));
      if (purpose === 'message') this.sent?.push({ id, from, to, event, cause: first + cause });
      if (!this.isTraced) continue;
      this.tell({
        id,
        purpose,
        atMicros: this.clock.micros,
        from,
        to,
        event,
        stateBefore,
        stateAfter,
        transitions,
      });
    }
  }

  private publishMetric(measurement: Measurement): void {
    strictly(() => this.taps.metrics.next(measurement));
  }

  private publish(envelope: Envelope): void {
    const { to } = envelope;
    const wasDone = to.place.done;
    this.inboxes[to.index]?.next(envelope);
    if (this.thrown) {
      const { error } = this.thrown;
      this.thrown = undefined;
      throw error;
    }
    if (to.place.done !== wasDone && to.spec.awaited) this.unfinished--;
    this.events++;
    this.digest.add(this.clock.ticks, to.index, envelope.hash, to.place.hash);
  }

  private publishObserved(envelope: Envelope): void {
    const { id, purpose, to } = envelope;
    const before = to.state;
    // The receiver may keep the event and change it later.
    const message = { ...asMessage(envelope), event: copyEvent(envelope.event) };
    this.publish(envelope);
    const { stateBefore, stateAfter, transitions } =
      (to.needsFamilyFor(envelope.kind) ? to.household.first : undefined) ??
      (message.to === to.address
        ? { stateBefore: before, stateAfter: to.state, transitions: to.taken }
        : { stateBefore: 'stopped', stateAfter: 'stopped', transitions: [] });
    this.tell({ id, purpose, atMicros: this.clock.micros, ...message, stateBefore, stateAfter, transitions });
  }

  private tell(delivery: Delivery): void {
    this.deliveries?.push(delivery);
    if (this.taps.deliveries.observed) strictly(() => this.taps.deliveries.next(delivery));
  }

  private handle({ to, kind, event }: Envelope): void {
    try {
      to.handle(kind, event);
    } catch (error) {
      // Thrown from here, RxJS would report it only after the run.
      this.thrown = { error };
    }
  }
}
