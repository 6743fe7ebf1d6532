/** What `network.unhandled: 'stay'` means, and where a simulation keeps the messages that it makes wait. */
import type { AnyEventObject } from 'xstate';
import type { Actor } from './actor.ts';
import { before, type Agenda } from './agenda.ts';
import type { Envelope } from './envelope.ts';
import type { Route } from './executors/chart.ts';
import { ruleErrorIn } from './rules/breaches.ts';

/** Whether the actor has no enabled transition for a message. One that is down makes nothing wait: it loses it. */
export function turnsAway(actor: Actor, event: AnyEventObject, route: Route | undefined): boolean {
  if (!actor.place.snapshot) return false;
  try {
    return !actor.accepts(event, route?.to);
  } catch (error) {
    if (ruleErrorIn(error)) throw error;
    // The guard will throw again in the delivery, which reports it.
    return false;
  }
}

const byAge = (a: Envelope, b: Envelope): number => a.rank - b.rank || a.id - b.id;

/** The messages that have only one receiver still ahead of them, whether they are due or wait. */
interface Approach {
  readonly messages: Set<Envelope>;
  /** By sender, on a FIFO network: the oldest that waits. */
  readonly blockers: Map<Actor, Envelope>;
}

/**
 * Keeps off the agenda each message that could not be delivered now, even one that has yet to arrive, so that whatever
 * is due can be taken. A message keeps its time meanwhile, so those that wake go in the order of their arrival.
 */
export class WaitingRoom {
  readonly messages = new Set<Envelope>();
  private readonly agenda: Agenda;
  private readonly fifo: boolean;
  private readonly approaches = new Map<Actor, Approach>();
  /** What this step has left to be judged: new messages, and all those for some receivers. */
  private readonly fresh = new Set<Envelope>();
  private readonly touched = new Set<Actor>();

  constructor(agenda: Agenda, fifo: boolean) {
    this.agenda = agenda;
    this.fifo = fifo;
  }

  /** For a message that has just been put on the agenda. */
  expect(message: Envelope): void {
    if (message.hops?.[message.hop]) return;
    this.approachTo(message.to).messages.add(message);
    this.fresh.add(message);
  }

  /** For a message that is taken or lost. */
  forget(message: Envelope): void {
    this.approachTo(message.to).messages.delete(message);
    this.fresh.delete(message);
    if (this.messages.delete(message)) this.touch(message.to);
  }

  /** For an actor that may have changed. */
  touch(actor: Actor): void {
    this.touched.add(actor);
  }

  /** Ends a step. */
  review(): void {
    for (const message of this.fresh) {
      if (this.touched.has(message.to)) continue;
      if (this.blockerOf(message)) this.park(message);
      else if (!turnsAway(message.to, message.event, message.kind.route)) continue;
      else if (this.fifo) this.touch(message.to);
      else this.park(message);
    }
    this.fresh.clear();
    for (const actor of this.touched) this.reviewAllFor(actor);
    this.touched.clear();
  }

  /** The messages that keep others waiting behind them, oldest first. */
  blocking(): Envelope[] {
    if (!this.fifo) return [];
    return [...new Set([...this.messages].flatMap((message) => this.blockerOf(message) ?? []))].sort(byAge);
  }

  /** Why a message waits, in words. */
  reasonFor(message: Envelope): string {
    const { event, kind } = message;
    const to = (kind.route && message.to.household.find(kind.route.to)?.body) ?? message.to;
    const blocker = this.blockerOf(message);
    if (blocker) return `it is behind message ${blocker.id} (${blocker.event.type}), which waits too`;
    return to.done
      ? `${to.address} has finished`
      : `${to.address} has no enabled transition for ${event.type}${to.state && ` in ${to.state}`}`;
  }

  /** Starts again from these, once the agenda has been put back. */
  restore(waiting: readonly Envelope[]): void {
    this.messages.clear();
    this.approaches.clear();
    this.touched.clear();
    for (const entry of [...this.agenda.entries, ...waiting])
      if (entry.purpose === 'message') this.expect(entry);
    this.fresh.clear();
    for (const message of waiting) this.messages.add(message);
    for (const message of waiting.toSorted(byAge)) this.block(message);
  }

  private reviewAllFor(actor: Actor): void {
    const { messages, blockers } = this.approachTo(actor);
    const ahead = new Map<Actor, Envelope>();
    blockers.clear();
    for (const message of [...messages].sort(byAge)) {
      if (blockers.has(message.from) || turnsAway(actor, message.event, message.kind.route))
        this.park(message);
      else {
        if (this.messages.delete(message)) this.wake(message, ahead.get(message.from));
        if (this.fifo) ahead.set(message.from, message);
      }
    }
  }

  private park(message: Envelope): void {
    if (!this.messages.has(message)) this.agenda.remove(message);
    this.messages.add(message);
    this.block(message);
  }

  /** It must not pass the one `ahead` in its channel, which a hold or a delay may have made late. */
  private wake(message: Envelope, ahead: Envelope | undefined): void {
    if (ahead && before(message, ahead)) this.agenda.add(message, ahead.at);
    else this.agenda.insert(message);
  }

  private block(message: Envelope): void {
    const { blockers } = this.approachTo(message.to);
    if (this.fifo && !blockers.has(message.from)) blockers.set(message.from, message);
  }

  private blockerOf(message: Envelope): Envelope | undefined {
    const blocker = this.approachTo(message.to).blockers.get(message.from);
    return blocker && byAge(blocker, message) < 0 ? blocker : undefined;
  }

  private approachTo(actor: Actor): Approach {
    let approach = this.approaches.get(actor);
    if (!approach) this.approaches.set(actor, (approach = { messages: new Set(), blockers: new Map() }));
    return approach;
  }
}
