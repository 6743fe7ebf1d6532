import type { AnyEventObject } from 'xstate';
import type { Address, Handling, Message } from '../world.ts';

/** What an actor tells observers of one handling. */
export interface Testimony {
  readonly sent: Message[];
  readonly read: unknown[];
  readonly measured: Handling['measured'][number][];
  dictated: boolean;
}

export const newTestimony = (): Testimony => ({ sent: [], read: [], measured: [], dictated: false });

/** An event on its way to a member of a family. */
export interface Letter {
  readonly purpose: Handling['purpose'];
  readonly from: Address;
  readonly event: AnyEventObject;
  /** The index of the visit that sent it. */
  readonly cause: number;
}

/** One member's handling of one letter. The first is that of the delivery from outside, and has the index 0. */
export interface Visit extends Letter {
  readonly index: number;
  readonly to: Address;
  /** The event's share of the digest. */
  readonly hash: number;
  readonly stateBefore: string;
  stateAfter: string;
  transitions: readonly string[];
  /** Set after the first, for observers. */
  readonly testimony: Testimony | undefined;
}

/** To spread into a handling at the address, within the family of `head`. */
export const markOfChild = (to: Address, head: Address): Pick<Handling, 'byChild'> =>
  to === head ? {} : { byChild: true };

export function handlingOf(
  { purpose, from, to, event, testimony = newTestimony() }: Visit,
  head: Address,
): Handling {
  return { purpose, from, to, event, ...testimony, ...markOfChild(to, head) };
}
