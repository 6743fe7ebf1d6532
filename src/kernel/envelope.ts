import type { AnyEventObject } from 'xstate';
import type { Actor } from './actor.ts';
import { copyFields } from './data.ts';
import type { TimerOptions } from './effects.ts';
import type { EventKind } from './executors/chart.ts';
import type { Hop } from './system.ts';

/** An event on its way to an actor. */
export class Envelope {
  /** The same in every replay of a run, and for all hops of one message. */
  id: number;
  readonly purpose: 'message' | 'timer' | 'start';
  readonly from: Actor;
  readonly to: Actor;
  readonly kind: EventKind;
  readonly event: AnyEventObject;
  timer: TimerOptions | undefined = undefined;
  hops: readonly Hop[] | undefined = undefined;
  /** How many of `hops` it has reached. */
  hop = 0;
  /** Whether it has met the network's loss, duplication and delay, which it does once. */
  exposed = false;
  at = 0.5;
  order = 0;
  /** Its place in the agenda, or -1. */
  slot = -1;
  /** The next of the deliveries that the current step still owes. */
  next: Envelope | undefined = undefined;

  constructor(
    id: number,
    purpose: Envelope['purpose'],
    from: Actor,
    to: Actor,
    kind: EventKind,
    event: AnyEventObject,
  ) {
    this.id = id;
    this.purpose = purpose;
    this.from = from;
    this.to = to;
    this.kind = kind;
    this.event = event;
  }

  clone(): Envelope {
    const twin = new Envelope(this.id, this.purpose, this.from, this.to, this.kind, copyFields(this.event));
    twin.timer = this.timer;
    twin.hops = this.hops;
    twin.hop = this.hop;
    twin.exposed = this.exposed;
    twin.at = this.at;
    twin.order = this.order;
    return twin;
  }
}
