import type { AnyEventObject } from 'xstate';
import type { Actor } from './actor.ts';
import { copy, copyEvent } from './copy.ts';
import { hashNumber, mix } from './digest.ts';
import type { Mail } from './dispatcher.ts';
import type { TimerOptions } from './effects.ts';
import type { EventKind } from './executors/chart.ts';
import type { Hop } from './system.ts';
import type { Message } from './world.ts';

/** A simulation's mail, with its route and its place in time. */
export class Envelope implements Mail {
  /** The same in every replay of a run, and for all hops of one message. */
  id: number;
  /** Its place in its channel: its own number or, for a duplicate, its original's. */
  rank: number;
  readonly purpose: 'message' | 'timer' | 'start';
  readonly from: Actor;
  readonly to: Actor;
  readonly kind: EventKind;
  readonly event: AnyEventObject;
  /** The event's share of the digest. */
  readonly hash: number;
  timer: TimerOptions | undefined = undefined;
  hops: readonly Hop[] | undefined = undefined;
  /** How many of `hops` it has reached. */
  hop = 0;
  /** The actor that it is on its way to, or the carrier that has it. */
  stop: Actor;
  /** Whether it has met the network's loss, duplication and delay, which it does once. */
  exposed = false;
  at = 0.5;
  order = 0;
  /** Its place in the agenda, or -1. */
  slot = -1;

  constructor(
    id: number,
    purpose: Envelope['purpose'],
    from: Actor,
    to: Actor,
    kind: EventKind,
    event: AnyEventObject,
    hash: number,
  ) {
    this.id = this.rank = id;
    this.purpose = purpose;
    this.from = from;
    this.to = to;
    this.kind = kind;
    this.event = event;
    this.hash = hash;
    this.stop = to;
  }

  clone(): Envelope {
    const twin = new Envelope(
      this.id,
      this.purpose,
      this.from,
      this.to,
      this.kind,
      copyEvent(this.event),
      this.hash,
    );
    twin.rank = this.rank;
    twin.stop = this.stop;
    twin.timer = this.timer;
    twin.hops = this.hops;
    twin.hop = this.hop;
    twin.exposed = this.exposed;
    twin.at = this.at;
    twin.order = this.order;
    return twin;
  }
}

interface Addressing {
  readonly from: Pick<Actor, 'address'>;
  readonly to: Pick<Actor, 'address'>;
  readonly kind: Pick<EventKind, 'route'>;
  readonly event: AnyEventObject;
}

/** With the envelope's own event, and a child's address where one sent it or is to get it. */
export function asMessage({ from, to, kind, event }: Addressing): Message {
  return { from: kind.route?.from ?? from.address, to: kind.route?.to ?? to.address, event };
}

/**
 * Puts a copy of an event into an envelope. Every event passes here, so one pass over its fields both
 * copies them and hashes its numbers and flags. Hashing deeper would halve the speed of every run.
 */
export function seal(
  id: number,
  purpose: Envelope['purpose'],
  from: Actor,
  to: Actor,
  kind: EventKind,
  event: AnyEventObject,
): Envelope {
  let hash = 0;
  const sealed: AnyEventObject = { type: kind.type };
  for (const key in event) {
    if (key === 'type') continue;
    const value: unknown = event[key];
    if (typeof value === 'number') hash = mix(hash + 1, hashNumber(value));
    else if (typeof value === 'boolean') hash = mix(hash + 1, value ? 1 : 2);
    sealed[key] = typeof value === 'object' ? copy(value) : value;
  }
  return new Envelope(id, purpose, from, to, kind, sealed, kind.hash ^ hash);
}
