import type { Subscribable } from 'rxjs';
import { InputError, messageOf } from '../../errors.ts';
import type { Fault } from '../faults.ts';
import { inject, validateFault } from '../inject.ts';
import type { Scheduler } from '../scheduler.ts';
import { formatMicros } from '../time.ts';
import type { Address } from '../world.ts';
import { asCommand, asFault } from './emissions.ts';
import { Source, type SourceHost } from './source.ts';
import { VirtualTime } from './virtual-time.ts';

const OUT_OF_TURN =
  'A run cannot wait for a promise or the wall clock: use timer(ms, simulation.rxScheduler). ' +
  'To emit by hand, pass a Subject itself.';
const FED_FROM_OUTSIDE =
  'If a timer feeds it through share or a Subject, give the system a durationMicros, so that the run waits.';
const TOO_LATE = `Nothing that waits for a tap to complete can act on the run. ${FED_FROM_OUTSIDE}`;

/** A run's RxJS side: its timers, its sources, and what those have emitted that no step has taken yet. */
export class Streams implements SourceHost {
  readonly time: VirtualTime;
  readonly hasDuration: boolean;
  readonly warnings = new Set<string>();
  private readonly scheduler: Scheduler;
  private readonly sources: Source[] = [];
  private emitted: Fault[] = [];
  private taken = 0;
  private failure: { readonly error: unknown } | undefined;
  /** `cut` while the taps complete in a run that ended with more to come, which its sources need not heed. */
  private phase: 'running' | 'cut' | 'over' = 'running';

  constructor(scheduler: Scheduler, hasDuration: boolean) {
    this.scheduler = scheduler;
    this.hasDuration = hasDuration;
    this.time = new VirtualTime(scheduler.clock, scheduler.taps.causes, (error) => scheduler.failure(error));
  }

  get hasSources(): boolean {
    return this.sources.length > 0;
  }

  /** Whether a source has something for the next step. */
  get ready(): boolean {
    return this.taken < this.emitted.length || this.failure !== undefined;
  }

  /** When a source may next act. */
  get nextTicks(): number {
    return this.ready ? this.scheduler.clock.ticks : this.time.nextDrivenTicks;
  }

  /** Whether a host that is down may yet be started. */
  get mayStartHosts(): boolean {
    return this.ready || this.time.hasTimerOf((source) => (source as Source).target === undefined);
  }

  now(): number {
    return this.time.scheduler.now();
  }

  add(observable: Subscribable<unknown>, target?: Address): void {
    if (target !== undefined) this.scheduler.actorAt(target);
    const source = new Source(observable, target, this);
    this.sources.push(source);
    this.scheduler.taps.causes.during(source, () => source.subscribe());
    this.rethrow();
  }

  /** Only keeps the value: a tap emits in the middle of a step. */
  receive(source: Source, value: unknown): void {
    const { roster, taps, clock, events } = this.scheduler;
    const uncalled = taps.causes.current === undefined;
    if (this.phase === 'cut') return this.warnIfSilent(source);
    if (this.phase === 'over' || (uncalled && !source.isSubject)) {
      const when = this.phase === 'over' ? 'after the run had ended' : 'from outside the run';
      const error = source.refusal(`emitted ${when}. ${uncalled ? OUT_OF_TURN : TOO_LATE}`);
      source.fail(error);
      // There may be no further step to tell of it.
      if (uncalled && events > 0) throw error;
      return;
    }
    try {
      const fault = source.target === undefined ? asFault(value) : asCommand(source.target, value);
      validateFault(roster, fault);
      this.emitted.push(fault);
      source.emitted = true;
    } catch (error) {
      source.fail(new InputError(`${source.name}, at ${formatMicros(clock.micros)}: ${messageOf(error)}`));
    }
  }

  fail(error: unknown): void {
    this.failure ??= { error };
  }

  /** Fires the timers due by this tick, but lets no time pass once a source is ready. */
  approach(ticks: number, inclusive = true): void {
    const { clock } = this.scheduler;
    this.pass(() => (this.ready ? clock.ticks : Math.max(clock.ticks, ticks)), inclusive);
  }

  /** Fires the timers due by this tick, for a move that overtakes the sources. */
  overtake(ticks: number): void {
    const { clock } = this.scheduler;
    this.pass(() => Math.max(clock.ticks, ticks), true);
  }

  play(): Fault {
    const fault = this.emitted[this.taken++] as Fault;
    if (2 * this.taken >= this.emitted.length)
      [this.emitted, this.taken] = [this.emitted.slice(this.taken), 0];
    inject(this.scheduler, fault);
    return fault;
  }

  /** Completes the taps, and accounts for each source. `cut` says that the run did not just fall quiet. */
  end(cut: boolean): void {
    const { time } = this;
    const { taps } = this.scheduler;
    this.phase = cut ? 'cut' : 'over';
    try {
      this.closeTimedSources();
      taps.complete();
      time.drain(() => taps.hasUnfinishedPipeline);
      this.rethrow();
      if (cut) this.closeTimedSources();
    } finally {
      this.phase = 'over';
    }
    for (const source of this.sources) {
      // These two may rightly be open. They stay subscribed, so that a late value is reported.
      if (!source.open || (source.isSubject && (cut || !time.hasTimers))) continue;
      if (cut && time.hasTimers) this.warnIfSilent(source);
      else {
        const advice = time.hasTimers ? `${FED_FROM_OUTSIDE} ${OUT_OF_TURN}` : OUT_OF_TURN;
        source.fail(
          source.refusal(`was still open when the run ended, and not on a timer of its own. ${advice}`),
        );
      }
    }
    if (time.hasTimers && taps.hasUnfinishedPipeline)
      this.warnings.add('a pipeline on a tap never completed, since repeating timers stop with the run');
    this.rethrow();
  }

  private closeTimedSources(): void {
    for (const source of this.sources) {
      if (!source.open || !this.time.hasTimerOf((driver) => driver === source)) continue;
      this.warnIfSilent(source);
      source.close();
    }
  }

  private warnIfSilent({ emitted, name }: Source): void {
    if (!emitted) this.warnings.add(`${name} had emitted nothing when the run ended`);
  }

  private pass(lastTicks: () => number, inclusive: boolean): void {
    if (this.scheduler.taps.causes.current !== undefined)
      throw new InputError('a subscriber cannot take steps; give what it would do to drive or inject');
    this.time.pass(() => (this.failure ? -1 : lastTicks()), inclusive);
    this.rethrow();
  }

  private rethrow(): void {
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure.error;
  }
}
