import type { EventObject } from 'xstate';
import { Addressed, contentsOf, isBinary, isInstance } from '../data.ts';
import { RuleError } from '../rules/breaches.ts';
import type { Address } from '../world.ts';

/** What a reference needs of the run that it belongs to. */
export interface Switchboard {
  referenceTo(address: Address, life?: number, head?: Address): Reference;
  send(to: Reference, event: EventObject): void;
  snapshotOf(reference: Reference): unknown;
  parentOf(reference: Reference): Reference | undefined;
  systemOf(reference: Reference): object;
}

const ESCAPES = { '/': '%2F', '#': '%23' } as const;

export const childAddress = (parent: Address, id: string): Address =>
  `${parent}/${id.replace(/[/#]/g, (mark) => ESCAPES[mark as '/'])}`;

const idIn = (address: Address): string =>
  address.slice(address.lastIndexOf('/') + 1).replace(/%2F|%23/g, decodeURIComponent);

/**
 * What XState takes for an actor reference. It is a constant, so contexts and events may hold it, and a run has one for
 * each address and life, so `===` works.
 */
export class Reference extends Addressed {
  readonly id: string;
  declare readonly sessionId: string;
  readonly #address: Address;
  readonly #life: number;
  readonly #head: Address;
  readonly #switchboard: Switchboard;
  #isKnown = false;

  constructor(switchboard: Switchboard, head: Address, address: Address, life: number) {
    super();
    this.#switchboard = switchboard;
    this.#head = head;
    this.#address = address;
    this.#life = life;
    const isChild = address !== head;
    this.id = isChild ? idIn(address) : address;
    const value = life > 0 ? `${address}#${life}` : address;
    Object.freeze(Object.defineProperty(this, 'sessionId', { value, enumerable: isChild }));
  }

  get address(): Address {
    return this.#address;
  }

  /** Tells a child from an earlier one at its address that still runs, or that somebody still refers to. */
  get life(): number {
    return this.#life;
  }

  /** The actor of the system that it is, or descends from. */
  get head(): Address {
    return this.#head;
  }

  /** False as long as no actor but its own can hold it, which saves looking for it. */
  get isKnown(): boolean {
    return this.#isKnown;
  }

  get system(): object {
    return this.#switchboard.systemOf(this);
  }

  get _parent(): Reference | undefined {
    return this.#switchboard.parentOf(this)?.publish();
  }

  publish(): this {
    this.#isKnown = true;
    return this;
  }

  renamed(rename: <T>(value: T) => T): Reference {
    return this.#switchboard.referenceTo(rename(this.#address), this.#life, rename(this.#head)).publish();
  }

  send(event: EventObject): void {
    this.#switchboard.send(this, event);
  }

  getSnapshot(): unknown {
    return this.#switchboard.snapshotOf(this);
  }

  subscribe(): never {
    throw new RuleError(
      `a listener on ${this.#address} would outlive its step; use onSnapshot, or spawn it with syncSnapshot`,
    );
  }

  on(): never {
    throw new RuleError(
      `a listener on ${this.#address} would outlive its step; have it sendParent, or watch what it emits in notes$`,
    );
  }
}

/** Visits the strings and the references in some data, also within constants. */
export function eachMention(roots: readonly unknown[], visit: (mention: string | Reference) => void): void {
  const objects = new Set<object>([roots]);
  for (const object of objects) {
    for (const part of contentsOf(object)) {
      if (typeof part === 'string' || part instanceof Reference) visit(part);
      else if (typeof part === 'object' && part && !isBinary(part) && !isInstance(part)) objects.add(part);
    }
  }
}
