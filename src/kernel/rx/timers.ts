import { Subscription, type SchedulerAction } from 'rxjs';
import type { Cause } from './cause.ts';

/** One piece of work given to the scheduler, which may schedule itself again. */
export class Timer extends Subscription implements SchedulerAction<unknown> {
  readonly work: (this: SchedulerAction<unknown>, state: unknown) => void;
  state: unknown;
  cause: Cause = 'clock';
  /** When it is due, in milliseconds, and what `now` then gives: the same but for a rounding error. */
  at = 0;
  reading = 0;
  order = 0;
  queue: TimerQueue | undefined;
  slot = -1;
  private readonly set: (timer: Timer, delayMillis: number) => void;

  constructor(work: Timer['work'], set: Timer['set']) {
    super();
    this.work = work;
    this.set = set;
  }

  schedule(state?: unknown, delayMillis = 0): Subscription {
    if (this.closed) return this;
    this.queue?.remove(this);
    this.state = state;
    this.set(this, delayMillis);
    return this;
  }

  override unsubscribe(): void {
    this.queue?.remove(this);
    super.unsubscribe();
  }
}

export function earlier(a: Timer | undefined, b: Timer | undefined): Timer | undefined {
  if (!a || !b) return a ?? b;
  return a.at < b.at || (a.at === b.at && a.order < b.order) ? a : b;
}

/** A binary heap. Sharing the agenda's would give the hottest loop of a run two shapes of entry. */
export class TimerQueue {
  readonly entries: Timer[] = [];

  add(timer: Timer): void {
    timer.queue = this;
    this.settle(timer, this.entries.push(timer) - 1);
  }

  remove(timer: Timer): void {
    const last = this.entries.pop() as Timer;
    timer.queue = undefined;
    if (last !== timer) this.settle(last, timer.slot);
  }

  private settle(timer: Timer, from: number): void {
    const { entries } = this;
    for (let slot = from; ;) {
      const parent = slot > 0 ? entries[(slot - 1) >> 1] : undefined;
      const child = earlier(entries[2 * slot + 1], entries[2 * slot + 2]);
      const moved = parent && earlier(timer, parent) === timer ? parent : (earlier(timer, child) as Timer);
      const vacated = moved.slot;
      entries[slot] = moved;
      moved.slot = slot;
      if (moved === timer) return;
      slot = vacated;
    }
  }
}
