import type { AnyEventObject } from 'xstate';
import type { Actor } from './actor.ts';
import type { TimerOptions } from './effects.ts';
import { declaredKind, routed, type EventKind } from './executors/chart.ts';
import { NamedTimers } from './named-timers.ts';
import type { Roster } from './roster.ts';

/** A step with more than this many is taken to be endless. */
const MAX_DELIVERIES = 100_000;
const COMPACT_AFTER = 1024;

export class EndlessStep extends Error {}

export type HostFault = 'crash' | 'restart' | 'join' | 'leave';

/** An event on its way to an actor. */
export interface Mail {
  readonly from: Actor;
  readonly to: Actor;
  readonly timer: TimerOptions | undefined;
}

/**
 * The one definition of a step: what sending, timers, halting, crashes, starts and leaving do, and in which order.
 * A simulation and a search each extend it, and say only where they keep what outlasts the step.
 */
export abstract class Dispatcher<M extends Mail> {
  abstract readonly roster: Roster;
  /** By actor. */
  private readonly named: (NamedTimers<M> | undefined)[] = [];
  /** The deliveries that this step still owes lie from `head` to `tail`. */
  private readonly owed: M[] = [];
  private head = 0;
  private tail = 0;
  private halting: Actor[] = [];

  /** Makes mail of an event that no actor sent. */
  protected abstract fromOutside(
    purpose: 'message' | 'start',
    to: Actor,
    kind: EventKind,
    event: AnyEventObject,
  ): M;
  /** Takes a message that leaves its host. */
  protected abstract transmit(message: M): void;
  protected abstract schedule(timer: M, delayMicros: number): void;
  protected abstract unschedule(timer: M): void;
  protected abstract pendingTimers(): readonly M[];
  /** Has the receiver, which is up, handle it. */
  protected abstract deliver(mail: M): void;
  /** Resets an actor that has just gone down. */
  protected abstract stopped(actor: Actor): void;

  /** Adds a delivery to the current step. */
  owe(mail: M): void {
    this.owed[this.tail++] = mail;
  }

  post(message: M): void {
    if (message.to.hostIndex === message.from.hostIndex) this.owe(message);
    else this.transmit(message);
  }

  set(timer: M, delayMicros: number): void {
    const name = timer.timer?.name;
    if (name !== undefined) {
      const replaced = this.named[timer.to.index]?.take(name);
      if (replaced) this.unschedule(replaced);
      this.track(timer);
    }
    this.schedule(timer, delayMicros);
  }

  cancel(actor: Actor, name: string): void {
    const timer = this.named[actor.index]?.take(name);
    if (timer) this.unschedule(timer);
  }

  /** For a timer that is no longer pending. */
  fire(timer: M): void {
    const name = timer.timer?.name;
    if (name !== undefined) this.named[timer.to.index]?.take(name);
    this.owe(timer);
  }

  halt(actor: Actor): void {
    this.halting.push(actor);
  }

  /** The address may be a child's. */
  command(to: Actor, event: AnyEventObject, address = to.address): void {
    const kind =
      address === to.address
        ? declaredKind(to.chart, 'the scenario', address, event.type)
        : routed(event.type, { from: address, to: address });
    this.owe(this.fromOutside('message', to, kind, event));
  }

  suffer(fault: HostFault, host: string): void {
    const actors = this.roster.actorsOf(host);
    if (fault === 'crash') return this.stop(actors);
    if (fault === 'leave') return this.leave(actors);
    // A host that went on leaving would end up down, against the last word on it.
    if (actors.some(({ leaving }) => leaving)) this.stop(actors);
    for (const actor of actors) if (!actor.up) this.start(actor);
  }

  /** Makes the deliveries owed and those that they cause within their host. Then the hosts that halted stop. */
  finish(bounded: boolean): void {
    const { owed } = this;
    let delivered = 0;
    while (this.head < this.tail) {
      const mail = owed[this.head++] as M;
      if (this.head === this.tail) this.head = this.tail = 0;
      else if (this.head > COMPACT_AFTER && 2 * this.head > this.tail) this.compact();
      if (!mail.to.up) continue;
      this.deliver(mail);
      if (bounded && ++delivered > MAX_DELIVERIES + this.roster.actors.length)
        throw new EndlessStep(`the messages within the host of ${mail.to.address} never end`);
    }
    if (this.halting.length > 0) for (const { host } of this.halting.splice(0)) this.suffer('crash', host);
  }

  /** Drops what is left of a step that threw. */
  abandon(): void {
    this.head = this.tail = 0;
    if (this.halting.length > 0) this.halting = [];
  }

  /** Takes up these actors between two steps, once their pending timers have been put back. */
  resume(actors: readonly Actor[]): void {
    this.abandon();
    for (const { index } of actors) this.named[index] = undefined;
    for (const timer of this.pendingTimers()) this.track(timer);
  }

  protected start(actor: Actor): void {
    const { start } = actor.chart;
    actor.up = true;
    this.owe(this.fromOutside('start', actor, start, { type: start.type }));
  }

  /** Messages already on the network travel on. */
  private stop(actors: readonly Actor[]): void {
    for (const actor of actors) {
      if (!actor.up) continue;
      actor.up = actor.leaving = false;
      this.named[actor.index] = undefined;
      this.stopped(actor);
    }
    for (const timer of this.pendingTimers().filter(({ to }) => !to.up)) this.unschedule(timer);
  }

  private leave(actors: readonly Actor[]): void {
    const listeners = actors.filter(({ chart }) => chart.kindOf('leave'));
    for (const actor of listeners) {
      actor.leaving = actor.up;
      this.command(actor, { type: 'leave' });
    }
    if (listeners.length === 0) this.stop(actors);
  }

  private track(timer: M): void {
    const name = timer.timer?.name;
    if (name !== undefined) (this.named[timer.to.index] ??= new NamedTimers()).add(name, timer);
  }

  private compact(): void {
    this.owed.copyWithin(0, this.head, this.tail);
    this.tail -= this.head;
    this.head = 0;
  }
}
