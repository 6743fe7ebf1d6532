import type { EventObject } from 'xstate';
import { InputError } from '../errors.ts';
import { Actor } from './actor.ts';
import { Agenda } from './agenda.ts';
import type { ChoiceScript } from './choices.ts';
import { copyEvent } from './data.ts';
import { Digest } from './digest.ts';
import type { Address } from './effects.ts';
import type { Envelope } from './envelope.ts';
import type { ExecutorName } from './executors/compile.ts';
import { SimulationError } from './failures.ts';
import { LiveWorld } from './live-world.ts';
import { Recorder } from './metrics.ts';
import type { Sent } from './moves.ts';
import { Network } from './network.ts';
import type { System } from './system.ts';
import { strictly, Taps, type Delivery, type Measurement } from './taps.ts';
import { Clock } from './time.ts';
import { validateSystem } from './validate.ts';
import type { Note } from './world.ts';

/** A step with more than this many is taken to be endless. */
export const MAX_DELIVERIES = 100_000;
export const endlessStep = (address: Address): string =>
  `the messages within the host of ${address} never end`;

/** Delivers events to actors. It alone publishes on their inboxes, one event at a time. */
export class Scheduler {
  readonly seed: number;
  readonly logical: boolean;
  readonly clock: Clock;
  readonly agenda = new Agenda();
  readonly digest = new Digest();
  readonly taps = new Taps();
  readonly actors: Actor[] = [];
  readonly hosts = new Map<string, Actor[]>();
  readonly network: Network;
  readonly metrics: Recorder;
  readonly world: LiveWorld;
  /** The actors that asked, in this step, for their host to be switched off. */
  readonly halting: Actor[] = [];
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
  private readonly byAddress = new Map<Address, Actor>();
  private firstOwed: Envelope | undefined;
  private lastOwed: Envelope | undefined;
  private thrown: { readonly error: unknown } | undefined;

  constructor(system: System, seed: number, executor: ExecutorName, logical: boolean) {
    validateSystem(system);
    this.seed = seed;
    this.logical = logical;
    this.clock = new Clock(system.tickMicros ?? 0.001);
    this.network = new Network(this, system.network);
    this.metrics = new Recorder(this.clock, Object.keys(system.actors), system.warmupMicros ?? 0);
    this.world = new LiveWorld(this);
    for (const [address, spec] of Object.entries(system.actors)) {
      const actor = new Actor(this, this.actors.length, address, spec, executor);
      this.actors.push(actor);
      this.byAddress.set(address, actor);
      this.hosts.set(actor.host, actor.neighbours);
      actor.neighbours.push(actor);
      actor.inbox.subscribe((envelope) => this.handle(envelope));
    }
  }

  get now(): number {
    return this.logical ? 0 : this.clock.micros;
  }

  actorAt(address: Address): Actor {
    const actor = this.byAddress.get(address);
    if (!actor) throw new InputError(`there is no actor ${JSON.stringify(address)}`);
    return actor;
  }

  /** Adds a delivery to the current step. */
  owe(envelope: Envelope): void {
    if (this.lastOwed) this.lastOwed.next = envelope;
    else this.firstOwed = envelope;
    this.lastOwed = envelope;
  }

  /** Takes an entry off the agenda, and owes its delivery unless the network stops it. */
  take(envelope: Envelope): void {
    this.agenda.remove(envelope);
    if (envelope.at > this.clock.ticks) this.clock.ticks = envelope.at;
    if (envelope.purpose === 'timer') {
      if (envelope.timer?.name !== undefined) envelope.to.timers.delete(envelope.timer.name);
      this.owe(envelope);
    } else if (this.network.admits(envelope)) this.owe(this.network.nextDelivery(envelope));
  }

  /** Makes the deliveries owed, and those that they cause within their host. */
  drain(): void {
    let delivered = 0;
    for (let envelope = this.firstOwed; envelope; envelope = this.firstOwed) {
      this.firstOwed = envelope.next;
      if (!envelope.next) this.lastOwed = undefined;
      if (!envelope.to.up) continue;
      this.current = envelope;
      const { place } = envelope.to;
      try {
        if (this.deliveries || this.taps.deliveries.observed) this.deliverObserved(envelope);
        else this.deliver(envelope);
        if (this.script) this.account(envelope, ++delivered);
      } catch (error) {
        throw this.failure(error, place.label);
      }
    }
  }

  /** Says where the run stood when something threw. */
  failure(error: unknown, state = this.current?.to.state): unknown {
    this.firstOwed = this.lastOwed = undefined;
    if (!this.current || state === undefined) return error;
    const { to, event } = this.current;
    return new SimulationError(
      { actor: to.address, state, event, atMicros: this.clock.micros, seed: this.seed },
      error,
    );
  }

  recordSent({ id, from, to, event }: Envelope, copyOf?: number): void {
    const cause = this.deliveries?.length ?? 0;
    const message = { id, from: from.address, to: to.address, event: copyEvent(event), cause };
    this.sent?.push(copyOf === undefined ? message : { ...message, copyOf });
  }

  note(by: Actor, event: EventObject): void {
    const { notes } = this.taps;
    if (!this.notes && !notes.observed) return;
    const note = { by: by.address, note: copyEvent(event) };
    this.notes?.push(note);
    if (notes.observed) strictly(() => notes.next({ atMicros: this.clock.micros, ...note }));
  }

  measured(by: Actor, kind: Measurement['kind'], metric: string, value: number): void {
    if (this.taps.metrics.observed)
      this.publishMetric({ by: by.address, atMicros: this.clock.micros, kind, metric, value });
  }

  /** Only for a move of the checker or the stepper, which must come to an end. */
  private account({ to }: Envelope, delivered: number): void {
    if (this.taken) for (const name of to.taken) this.taken.add(name);
    if (delivered > MAX_DELIVERIES + this.actors.length) throw new Error(endlessStep(to.address));
  }

  private publishMetric(measurement: Measurement): void {
    strictly(() => this.taps.metrics.next(measurement));
  }

  private deliver(envelope: Envelope): void {
    const { to } = envelope;
    const wasDone = to.place.done;
    to.publisher?.next(envelope);
    if (this.thrown) {
      const { error } = this.thrown;
      this.thrown = undefined;
      throw error;
    }
    if (to.place.done !== wasDone && to.spec.awaited) this.unfinished--;
    this.events++;
    this.digest.add(this.clock.ticks, to.index, envelope.hash, to.place.hash);
  }

  private deliverObserved(envelope: Envelope): void {
    const { id, purpose, from, to } = envelope;
    const stateBefore = to.state;
    // The receiver may keep the event and change it later.
    const event = copyEvent(envelope.event);
    this.deliver(envelope);
    const delivery: Delivery = {
      id,
      purpose,
      atMicros: this.clock.micros,
      from: from.address,
      to: to.address,
      event,
      stateBefore,
      stateAfter: to.state,
      transitions: to.taken,
    };
    this.deliveries?.push(delivery);
    if (this.taps.deliveries.observed) strictly(() => this.taps.deliveries.next(delivery));
  }

  private handle({ to, kind, event }: Envelope): void {
    try {
      to.execute(to, kind, event, to);
    } catch (error) {
      // Thrown from here, RxJS would report it only after the run.
      this.thrown = { error };
    }
  }
}
