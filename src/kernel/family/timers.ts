import type { EventObject } from 'xstate';
import { copyEvent } from '../copy.ts';
import type { TimerOptions } from '../effects.ts';
import { routed } from '../executors/chart.ts';
import type { Head } from './head.ts';
import type { Reference } from './reference.ts';

export interface Timer {
  readonly name: string;
  readonly owner: Reference;
  /** Who gets the event, if not the owner. */
  readonly to: Reference | undefined;
  readonly event: EventObject;
}

/** The timers that a family must know of: its children's, which stop with them, and delayed messages. */
export class Timers {
  private readonly head: Head;
  private readonly byName = new Map<string, Timer>();
  private readonly byOwner = new Map<Reference, Set<string>>();

  constructor(head: Head) {
    this.head = head;
  }

  get size(): number {
    return this.byName.size;
  }

  /** In an order that does not depend on how they came about. */
  get all(): Timer[] {
    return [...this.byName.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  set(timer: Omit<Timer, 'name'>, delayMicros: number, options: TimerOptions = {}): void {
    const { owner, event } = timer;
    const name = options.name === undefined ? this.freeName(owner) : this.nameOf(owner, options.name);
    const kind = routed(event.type, { from: owner.address, to: owner.address, timer: name });
    this.head.setTimer(delayMicros, kind, event, { ...options, name });
    this.add({ name, owner, to: timer.to, event: copyEvent(event) });
  }

  /** For one that has fired. */
  take(name: string): Timer | undefined {
    const timer = this.byName.get(name);
    if (!timer) return undefined;
    const names = this.byOwner.get(timer.owner);
    this.byName.delete(name);
    if (names?.delete(name) && names.size === 0) this.byOwner.delete(timer.owner);
    return timer;
  }

  cancel(owner: Reference, own: string): void {
    this.drop(this.nameOf(owner, own));
  }

  cancelAll(owner: Reference): void {
    for (const name of [...(this.byOwner.get(owner) ?? [])].sort()) this.drop(name);
  }

  restore(timers: readonly Timer[]): void {
    this.byName.clear();
    this.byOwner.clear();
    for (const timer of timers) this.add(timer);
  }

  private add(timer: Timer): void {
    const { name, owner } = timer;
    this.byName.set(name, timer);
    this.byOwner.set(owner, (this.byOwner.get(owner) ?? new Set<string>()).add(name));
  }

  private drop(name: string): void {
    this.take(name);
    this.head.cancel(name);
  }

  /** Without the head's address, so that interchangeable actors have the same names. */
  private nameOf({ sessionId }: Reference, own: string): string {
    const head = this.head.address;
    return sessionId === head ? own : `${sessionId.slice(head.length)} ${own}`;
  }

  private freeName(owner: Reference): string {
    for (let number = 1; ; number++) {
      const name = this.nameOf(owner, `(${number})`);
      if (!this.byName.has(name)) return name;
    }
  }
}
