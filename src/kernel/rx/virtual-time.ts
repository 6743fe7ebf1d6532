import type { SchedulerLike } from 'rxjs';
import { InputError } from '../../errors.ts';
import { formatMicros, type Clock } from '../time.ts';
import type { Cause, Causes, Driver } from './cause.ts';
import { strictRunner } from './strictly.ts';
import { earlier, Timer, TimerQueue } from './timers.ts';

/** Whatever happens more often than this, with no end in sight, is taken to be endless. */
export const ENDLESS = 1_000_000;

/** RxJS's timers on a run's clock. They are not on its agenda, so they take none of its ids and are no steps. */
export class VirtualTime {
  readonly scheduler: SchedulerLike = {
    now: () => (this.firing ? this.reading : Math.max(this.reading, this.millisAt(this.clock.ticks))),
    schedule: (work: unknown, delayMillis?: number, state?: unknown) =>
      new Timer(work as Timer['work'], this.set).schedule(state, delayMillis),
  };
  private readonly clock: Clock;
  private readonly causes: Causes;
  private readonly failure: (error: unknown) => unknown;
  private readonly runStrictly = strictRunner();
  private readonly driving = new TimerQueue();
  private readonly watching = { tap: new TimerQueue(), relay: new TimerQueue(), clock: new TimerQueue() };
  /** Times are rounded to a nanosecond or a finer tick, so that ten tenths make one and a coarse tick adds no drift. */
  private readonly grainsPerMilli: number;
  private reading = 0;
  private serial = 0;
  private firing: Timer | undefined;
  private relaying = true;

  constructor(clock: Clock, causes: Causes, failure: (error: unknown) => unknown) {
    this.clock = clock;
    this.causes = causes;
    this.failure = failure;
    this.grainsPerMilli = Math.max(1e6, clock.toTicks(1000));
  }

  /** The first tick by which a driver's timer is due. */
  get nextDrivenTicks(): number {
    const timer = this.nextDriven();
    return timer ? this.ticksAt(timer.at) : Infinity;
  }

  get hasTimers(): boolean {
    return this.next() !== undefined;
  }

  hasTimerOf(wanted: (driver: Driver) => boolean): boolean {
    return this.driving.entries.some(({ cause }) => typeof cause === 'object' && cause.open && wanted(cause));
  }

  /** Fires the timers due up to a tick, which it asks for anew after each, and takes the clock along. */
  pass(lastTicks: () => number, inclusive = true): void {
    const { clock } = this;
    let [instant, fired] = [NaN, 0];
    for (let timer = this.next(); timer; timer = this.next()) {
      const last = this.millisAt(lastTicks());
      if (inclusive ? timer.at > last : timer.at >= last) return;
      const ticks = this.ticksAt(timer.at);
      if (ticks > Number.MAX_SAFE_INTEGER)
        throw new InputError(
          'virtual time overflows on rxScheduler, which counts milliseconds from 0: new Date(5000) is 5 s into the run',
        );
      fired = timer.at === instant ? fired + 1 : 1;
      instant = timer.at;
      if (fired > ENDLESS)
        throw new InputError(
          `timers on rxScheduler never let time pass ${formatMicros(clock.micros)}; give what repeats a period above 0`,
        );
      clock.ticks = Math.max(clock.ticks, ticks);
      this.fire(timer);
    }
  }

  /** After the run, goes on without its clock until operators such as `delay` have let go of what they hold. */
  drain(isTapUnfinished: () => boolean): void {
    const { tap, relay, clock } = this.watching;
    const holds = (): boolean => tap.entries.length > 0 || (relay.entries.length > 0 && isTapUnfinished());
    // A busy tap may leave any number of values behind, and each may pass several operators.
    let left = ENDLESS + 10 * this.serial;
    for (let timer = this.next(); timer; timer = this.next()) {
      if (timer.at > this.scheduler.now() && !holds()) return;
      // Fed by an `interval`, one timer would go on setting the next.
      this.relaying = timer.cause !== 'clock' && clock.entries.length === 0;
      if (left-- === 0)
        throw new InputError(
          'a pipeline on a tap sets timers for ever after the run; end it with takeUntil(simulation.messages$.pipe(count()))',
        );
      this.fire(timer);
    }
  }

  /** For a clock that has been put back. Timers keep their times, and none fires twice. */
  rewind(): void {
    this.reading = 0;
  }

  private readonly set = (timer: Timer, delayMillis: number): void => {
    if (Number.isNaN(Number(delayMillis))) throw new InputError(`a delay on rxScheduler is ${delayMillis}`);
    if (delayMillis === Infinity) return;
    const now = this.scheduler.now();
    const exact = now + Math.max(0, delayMillis);
    timer.at = this.rounded(exact);
    // `debounceTime` waits again for whatever `now` falls short by, however little.
    timer.reading = timer.at > now ? timer.at : exact;
    timer.order = this.serial++;
    const cause = (timer.cause = this.causeOf(timer));
    (typeof cause === 'object' ? this.driving : this.watching[cause]).add(timer);
  };

  private causeOf(timer: Timer): Cause {
    const { current } = this.causes;
    if (typeof current === 'object' && current.open) return current;
    if (current === undefined || timer === this.firing) return 'clock';
    if (current === 'tap' || (typeof current === 'object' && !this.firing)) return 'tap';
    return this.relaying ? 'relay' : 'clock';
  }

  private fire(timer: Timer): void {
    timer.queue?.remove(timer);
    this.reading = Math.max(this.reading, timer.reading);
    this.firing = timer;
    try {
      this.runStrictly(() => this.causes.during(timer.cause, () => timer.work(timer.state), true));
    } catch (error) {
      timer.unsubscribe();
      throw this.failure(error);
    } finally {
      this.firing = undefined;
    }
  }

  private next(): Timer | undefined {
    const { tap, relay, clock } = this.watching;
    const driven = this.nextDriven();
    return earlier(earlier(driven, tap.entries[0]), earlier(relay.entries[0], clock.entries[0]));
  }

  private nextDriven(): Timer | undefined {
    for (;;) {
      const timer = this.driving.entries[0];
      if (!timer || (timer.cause as Driver).open) return timer;
      // It outlives its driver, so it was shared with a pipeline that watches.
      this.driving.remove(timer);
      this.watching[(timer.cause = 'clock')].add(timer);
    }
  }

  private rounded(millis: number): number {
    const grains = Math.round(millis * this.grainsPerMilli);
    return Number.isSafeInteger(grains) ? grains / this.grainsPerMilli : millis;
  }

  private millisAt(ticks: number): number {
    return this.rounded(this.clock.toMicros(ticks) / 1000);
  }

  private ticksAt(millis: number): number {
    const nearest = this.clock.toTicks(millis * 1000);
    return this.millisAt(nearest) < millis ? nearest + 1 : nearest;
  }
}
