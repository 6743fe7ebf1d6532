import { config, Subject } from 'rxjs';
import type { AnyEventObject } from 'xstate';
import type { Address } from './world.ts';
import type { Message, Note } from './world.ts';

/** An event as one actor handled it. */
export interface Delivery extends Message<AnyEventObject> {
  /** The message's or timer's number, as `pending` shows it. A carrier's `carry` has its packet's. */
  readonly id: number;
  readonly purpose: 'message' | 'timer' | 'start';
  readonly atMicros: number;
  readonly stateBefore: string;
  readonly stateAfter: string;
  readonly transitions: readonly string[];
}

export interface Measurement {
  readonly by: Address;
  readonly atMicros: number;
  readonly kind: 'count' | 'observe' | 'level';
  readonly metric: string;
  readonly value: number;
}

export class Taps {
  readonly deliveries = new Subject<Delivery>();
  readonly notes = new Subject<Note & { readonly atMicros: number }>();
  readonly metrics = new Subject<Measurement>();

  complete(): void {
    for (const subject of [this.deliveries, this.notes, this.metrics]) strictly(() => subject.complete());
  }
}

/** By default RxJS reports a subscriber's throw later, from a timer, and the run would go on and pass. */
export function strictly(publish: () => void): void {
  const before = config.useDeprecatedSynchronousErrorHandling;
  config.useDeprecatedSynchronousErrorHandling = true;
  try {
    publish();
  } finally {
    config.useDeprecatedSynchronousErrorHandling = before;
  }
}
