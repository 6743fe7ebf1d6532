import type { AnyEventObject } from 'xstate';
import type { Actor } from '../../kernel/actor.ts';
import { copyEvent } from '../../kernel/copy.ts';
import type { Mail } from '../../kernel/dispatcher.ts';
import type { TimerOptions } from '../../kernel/effects.ts';
import { asMessage } from '../../kernel/envelope.ts';
import type { Route } from '../../kernel/executors/chart.ts';
import type { Message } from '../../kernel/world.ts';
import { Pool, type Keys } from './keys.ts';

/** A distinct event with its sender and receiver. A `command` comes from outside: a start, or a spontaneous event. */
export interface Signal extends Mail {
  readonly id: number;
  readonly purpose: 'message' | 'timer' | 'command';
  readonly message: Message;
  readonly route: Route | undefined;
}

export class Signals extends Pool<Signal> {
  private readonly keys: Keys;

  constructor(keys: Keys) {
    super();
    this.keys = keys;
  }

  of(
    purpose: Signal['purpose'],
    from: Actor,
    to: Actor,
    given: AnyEventObject,
    route?: Route,
    options?: TimerOptions,
  ): Signal {
    const event = copyEvent(given);
    const timer = options && { name: options.name, patient: options.patient };
    const key =
      this.keys.of(event) +
      this.keys.of([purpose, from.index, to.index, timer?.name, timer?.patient ?? false, route]);
    const message = asMessage({ from, to, kind: { route }, event });
    return this.intern(key, (id) => ({ id, purpose, from, to, message, route, timer }));
  }
}
