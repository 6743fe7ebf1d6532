import { present } from '../errors.ts';
import type { Actor } from './actor.ts';
import type { Agenda } from './agenda.ts';
import { hashNumber } from './digest.ts';
import { asMessage, Envelope } from './envelope.ts';
import { declaredKind } from './executors/chart.ts';
import type { Links, NetworkFault } from './faults.ts';
import type { Transit } from './moves.ts';
import { Random } from './random.ts';
import type { Roster } from './roster.ts';
import { keepsOrder, type NetworkSpec, type System } from './system.ts';
import type { Clock } from './time.ts';
import { WaitingRoom } from './waiting.ts';

/** The network faults in force, as plain data. Cuts and holds map a host to those it cannot reach. */
export interface Conditions {
  readonly cut: Map<string, Set<string>>;
  readonly holding: Map<string, Set<string>>;
  delay: number;
  reorder: number;
  loss: number;
  duplication: number;
}

/** What a network needs of the simulation that it serves. */
interface Exchange {
  readonly seed: number;
  readonly logical: boolean;
  readonly roster: Roster;
  readonly agenda: Agenda;
  readonly clock: Clock;
  owe(envelope: Envelope): void;
  recordSent(envelope: Envelope, copyOf?: number): void;
}

function blocks(links: Conditions['cut'], { from, to }: Envelope): boolean {
  return links.size > 0 && links.get(from.host)?.has(to.host) === true;
}

/**
 * Moves messages between hosts, through their carriers. Fault model: a message may be lost, duplicated,
 * delayed or held as it leaves its sender's host, and is lost with a carrier that crashes. It is never altered.
 */
export class Network {
  conditions: Conditions = {
    cut: new Map(),
    holding: new Map(),
    delay: 0,
    reorder: 0,
    loss: 0,
    duplication: 0,
  };
  /** How many messages carriers have in their queues. */
  queued = 0;
  held: Envelope[] = [];
  /** Only where unhandled messages stay. */
  readonly waiting: WaitingRoom | undefined;
  readonly random: Random;
  /** By carrier, the messages in its queue. */
  private readonly queues: Envelope[][];
  private readonly exchange: Exchange;
  private readonly route: NetworkSpec['route'];
  private readonly latencyMicros: number;

  constructor(exchange: Exchange, system: System) {
    const { network: spec = {} } = system;
    this.exchange = exchange;
    this.queues = exchange.roster.actors.map(() => []);
    this.route = exchange.logical ? undefined : spec.route;
    this.latencyMicros = spec.latencyMicros ?? 0;
    this.waiting =
      spec.unhandled === 'stay' ? new WaitingRoom(exchange.agenda, keepsOrder(system)) : undefined;
    this.random = new Random(exchange.seed, ' network');
  }

  send(envelope: Envelope): void {
    // A child's messages take the route of the actor that it descends from.
    const { from, to, event } = envelope;
    const hops = this.route?.({ from: from.address, to: to.address, event });
    envelope.hops = hops;
    this.move(envelope.from, envelope, hops ? 0 : this.latencyMicros);
  }

  forward(carrier: Actor, packet: number, delayMicros: number): void {
    const packets = this.queueOf(carrier);
    const place = packets[0]?.id === packet ? 0 : packets.findIndex(({ id }) => id === packet);
    const envelope = present(packets[place], 'the packet to forward');
    if (place === 0) packets.shift();
    else packets.splice(place, 1);
    this.queued--;
    this.move(carrier, envelope, delayMicros);
  }

  /** Puts a message in the queue of the carrier that it has reached. */
  queue(envelope: Envelope): void {
    this.queueOf(envelope.stop).push(envelope);
    this.queued++;
  }

  loseQueueOf(carrier: Actor): void {
    this.queued -= this.queueOf(carrier).splice(0).length;
  }

  carried(): Envelope[] {
    return this.queued === 0 ? [] : this.queues.flat();
  }

  /** Whether a message that is due gets through. One that is held will come again. */
  admits(envelope: Envelope): boolean {
    this.waiting?.forget(envelope);
    if (blocks(this.conditions.cut, envelope)) return false;
    if (!blocks(this.conditions.holding, envelope)) return true;
    this.held.push(envelope);
    return false;
  }

  /** The delivery that brings a message to its next stop: itself, or a `carry` event for a carrier. */
  nextDelivery(envelope: Envelope): Envelope {
    const hop = envelope.hops?.[envelope.hop];
    if (!hop) return envelope;
    const carrier = envelope.stop;
    envelope.hop++;
    if (carrier.up) this.queue(envelope);
    const kind = declaredKind(carrier.chart, envelope.from.address, hop.via, 'carry');
    const event = { type: 'carry', packet: envelope.id, cost: hop.cost };
    return new Envelope(
      envelope.id,
      'message',
      envelope.from,
      carrier,
      kind,
      event,
      kind.hash ^ hashNumber(hop.cost),
    );
  }

  lose(envelope: Envelope): void {
    if (!this.waiting?.messages.has(envelope)) this.exchange.agenda.remove(envelope);
    this.waiting?.forget(envelope);
  }

  duplicate(envelope: Envelope, at: number): void {
    const { agenda } = this.exchange;
    const twin = envelope.clone();
    twin.id = agenda.serial++;
    this.launch(twin, at);
    this.exchange.recordSent(twin, envelope.id);
  }

  inTransit(): Transit[] {
    const due = this.exchange.agenda.entries.filter(({ purpose }) => purpose === 'message');
    const held = new Set(this.held);
    const { waiting } = this;
    return [...due, ...this.carried(), ...held, ...(waiting?.messages ?? [])]
      .sort((a, b) => a.id - b.id)
      .map((envelope) => ({
        ...asMessage(envelope),
        id: envelope.id,
        progress: (envelope.hop + 0.5) / ((envelope.hops?.length ?? 0) + 1),
        held: held.has(envelope),
        waits: waiting?.messages.has(envelope) ? waiting.reasonFor(envelope) : undefined,
        carrier: this.queueOf(envelope.stop).includes(envelope) ? envelope.stop.address : undefined,
      }));
  }

  apply(fault: NetworkFault): void {
    const { conditions } = this;
    if ('micros' in fault) conditions[fault.kind] = fault.micros;
    else if ('probability' in fault) conditions[fault.kind] = fault.probability;
    else if (fault.kind === 'partition' || fault.kind === 'repair') {
      this.setLinks(conditions.cut, fault, fault.kind === 'partition');
    } else {
      this.setLinks(conditions.holding, fault, fault.kind === 'hold');
      for (const envelope of this.held.splice(0)) {
        if (blocks(conditions.holding, envelope)) this.held.push(envelope);
        else this.launch(envelope, this.exchange.clock.ticks);
      }
    }
  }

  private queueOf(carrier: Actor): Envelope[] {
    return this.queues[carrier.index] as Envelope[];
  }

  private launch(envelope: Envelope, at: number): void {
    this.exchange.agenda.add(envelope, at);
    this.waiting?.expect(envelope);
  }

  private move(holder: Actor, envelope: Envelope, delayMicros: number): void {
    const { exchange, conditions, random } = this;
    const hop = envelope.hops?.[envelope.hop];
    envelope.stop = hop ? exchange.roster.actorAt(hop.via) : envelope.to;
    // Where a message may have to wait, its way from the last carrier to the receiver is a step of its own.
    if (envelope.stop.hostIndex === holder.hostIndex && delayMicros === 0 && (hop || !this.waiting))
      return exchange.owe(this.nextDelivery(envelope));
    if (envelope.exposed) return this.launch(envelope, exchange.clock.after(delayMicros));
    envelope.exposed = true;
    if (blocks(conditions.cut, envelope) || (conditions.loss > 0 && random.fraction() < conditions.loss))
      return;
    this.launch(envelope, this.arrival(delayMicros));
    if (conditions.duplication > 0 && random.fraction() < conditions.duplication) {
      this.duplicate(envelope, this.arrival(delayMicros));
    }
  }

  private arrival(delayMicros: number): number {
    const { delay, reorder } = this.conditions;
    return this.exchange.clock.after(
      delayMicros + delay + (reorder > 0 ? reorder * this.random.fraction() : 0),
    );
  }

  private setLinks(links: Conditions['cut'], { from, to, oneWay }: Links, blocked: boolean): void {
    const set = (a: string, b: string): void => {
      const targets = links.get(a) ?? new Set();
      if (blocked) targets.add(b);
      else targets.delete(b);
      if (targets.size > 0) links.set(a, targets);
      else links.delete(a);
    };
    const all = [...this.exchange.roster.hosts.keys()];
    for (const a of from ?? all) {
      for (const b of to ?? all) {
        if (a === b) continue;
        set(a, b);
        if (!oneWay) set(b, a);
      }
    }
  }
}
