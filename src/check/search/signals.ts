import type { AnyEventObject } from 'xstate';
import { copyEvent } from '../../kernel/data.ts';
import type { Address, TimerOptions } from '../../kernel/effects.ts';
import type { Message } from '../../kernel/world.ts';
import { Pool, type Keys } from './keys.ts';

/** An actor, as far as signals need to know it. */
export interface Party {
  readonly index: number;
  readonly address: Address;
  readonly hostIndex: number;
}

/** A distinct event with its sender and receiver. A `command` comes from outside: a start, or a spontaneous event. */
export interface Signal {
  readonly id: number;
  readonly purpose: 'message' | 'timer' | 'command';
  readonly from: Party;
  readonly to: Party;
  readonly message: Message;
  readonly timer: TimerOptions | undefined;
}

export class Signals extends Pool<Signal> {
  private readonly keys: Keys;

  constructor(keys: Keys) {
    super();
    this.keys = keys;
  }

  of(
    purpose: Signal['purpose'],
    from: Party,
    to: Party,
    given: AnyEventObject,
    options?: TimerOptions,
  ): Signal {
    const event = copyEvent(given);
    const timer = options && { name: options.name, patient: options.patient };
    const key = this.keys.of([purpose, from.index, to.index, event, timer?.name, timer?.patient ?? false]);
    const message = { from: from.address, to: to.address, event };
    return this.intern(key, (id) => ({ id, purpose, from, to, message, timer }));
  }
}
