import { Observable, Subject, takeUntil, type Subscribable } from 'rxjs';
import { InputError, messageOf } from '../../errors.ts';
import type { Driver } from './cause.ts';
import { withoutWallClock } from './strictly.ts';
import { ENDLESS } from './virtual-time.ts';

export interface SourceHost {
  /** Whether the run ends at a set time, so that a source may be endless as long as time passes. */
  readonly hasDuration: boolean;
  now(): number;
  receive(source: Source, value: unknown): void;
  fail(error: unknown): void;
}

/** A subject, bare or piped, may be fed by hand between steps. */
function isSubject(observable: unknown): boolean {
  const { next, source } = observable as { next?: unknown; source?: unknown };
  return typeof next === 'function' || (source !== undefined && isSubject(source));
}

/** One observable given to `drive` or `inject`. */
export class Source implements Driver {
  open = true;
  /** Whether the run has had a value from it. */
  emitted = false;
  /** The actor that it drives, or none if it injects faults. */
  readonly target: string | undefined;
  readonly isSubject: boolean;
  private readonly observable: Subscribable<unknown>;
  private readonly host: SourceHost;
  private readonly stop = new Subject<void>();
  private readonly counts = { values: 0, timers: 0 };
  private countedAt = 0;

  constructor(observable: Subscribable<unknown>, target: string | undefined, host: SourceHost) {
    this.target = target;
    if (typeof (Object(observable) as Partial<typeof observable>).subscribe !== 'function')
      throw this.refusal('is no observable; a promise cannot be one, and a list needs from(list)');
    this.observable = observable;
    this.isSubject = isSubject(observable);
    this.host = host;
  }

  get name(): string {
    return `the source of ${this.target === undefined ? 'inject' : `drive(${JSON.stringify(this.target)})`}`;
  }

  subscribe(): void {
    // Unlike a subscription, `takeUntil` can stop a source that emits for ever before `subscribe` returns.
    new Observable((subscriber) => this.observable.subscribe(subscriber))
      .pipe(takeUntil(this.stop))
      .subscribe({
        next: (value) => {
          if (this.count('values')) this.host.receive(this, value);
        },
        error: (cause: unknown) =>
          this.fail(new Error(`${this.name} failed: ${messageOf(cause)}`, { cause })),
        complete: () => (this.open = false),
      });
  }

  run(work: () => void, timed: boolean): void {
    if (timed) this.count('timers');
    withoutWallClock(work, () =>
      this.fail(this.refusal('waits on the wall clock; give simulation.rxScheduler to each time operator')),
    );
  }

  close(): void {
    this.open = false;
    this.stop.next();
  }

  fail(error: unknown): void {
    this.close();
    this.host.fail(error);
  }

  refusal(problem: string): InputError {
    return new InputError(`${this.name} ${problem}`);
  }

  private count(what: 'values' | 'timers'): boolean {
    const { counts, host } = this;
    if (host.hasDuration && this.countedAt !== host.now()) {
      this.countedAt = host.now();
      counts.values = counts.timers = 0;
    }
    if (++counts[what] <= ENDLESS) return true;
    const advice = host.hasDuration
      ? 'at one instant; end it with take, or space it out with simulation.rxScheduler'
      : 'and no end; end it with takeUntil and a timer, or give the system a durationMicros';
    this.fail(this.refusal(`has had a million ${what} ${advice}`));
    return false;
  }
}
