import { Observable, Subject, type Subscription } from 'rxjs';
import type { AnyEventObject } from 'xstate';
import { Causes } from './rx/cause.ts';
import { strictly } from './rx/strictly.ts';
import type { Address, Message, Note } from './world.ts';

export { strictly };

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
  readonly causes = new Causes();
  completed = false;
  /** The last subscribers of the pipelines that began on a tap and are still open. */
  private readonly ends = new Set<Subscription>();

  get hasUnfinishedPipeline(): boolean {
    return this.ends.size > 0;
  }

  /** A tap as users get it. It tells the scheduler whose timers its values set. */
  open<T>(subject: Subject<T>): Observable<T> {
    const { causes } = this;
    return new Observable((subscriber) => {
      const cause = typeof causes.current === 'object' ? causes.current : 'tap';
      const end = endOf(subscriber);
      if (!this.ends.has(end)) {
        this.ends.add(end);
        end.add(() => this.ends.delete(end));
      }
      return subject.subscribe({
        next: (value) => causes.during(cause, () => subscriber.next(value)),
        complete: () => causes.during(cause, () => subscriber.complete()),
      });
    });
  }

  complete(): void {
    this.completed = true;
    for (const subject of [this.deliveries, this.notes, this.metrics]) strictly(() => subject.complete());
  }
}

/** In RxJS 7 each operator's subscriber has the next as its `destination`. */
function endOf(subscriber: Subscription): Subscription {
  const { destination } = subscriber as { destination?: Subscription | null };
  return destination && 'unsubscribe' in destination ? endOf(destination) : subscriber;
}
