import type { Subscribable } from 'rxjs';
import { InputError } from '../errors.ts';
import type { Envelope } from './envelope.ts';
import type { Fault } from './faults.ts';
import { validateFault } from './inject.ts';
import { requireSynchronous } from './rules/returns.ts';
import { Streams } from './rx/streams.ts';
import type { Scheduler } from './scheduler.ts';
import type { System } from './system.ts';
import { Timeline } from './timeline.ts';
import type { Address } from './world.ts';

const NO_WAY_BACK = 'observables cannot drive a run that goes back, as a stepper does; use a timeline';

/**
 * The order of time, and where it ends. At one instant RxJS's timers go first, then the timeline,
 * then what sources have emitted, then the agenda.
 */
export class Course {
  /** Made on first use. */
  streams: Streams | undefined = undefined;
  private readonly scheduler: Scheduler;
  private readonly system: System;
  private readonly timeline: Timeline;
  private readonly endTicks: number;
  private readonly awaits: boolean;
  /** Whether the sources' last timers brought nothing, so that the next step only lets that time pass. */
  private idle = false;
  private saved = false;

  constructor(scheduler: Scheduler, system: System) {
    this.scheduler = scheduler;
    this.system = system;
    this.endTicks = scheduler.clock.toTicks(system.durationMicros ?? Infinity);
    this.timeline = new Timeline(scheduler, scheduler.logical ? [] : (system.timeline ?? []));
    for (const host of system.offline ?? []) validateFault(scheduler.roster, { kind: 'join', host });
    this.awaits = scheduler.roster.actors.some(({ spec }) => spec.awaited);
  }

  get quiet(): boolean {
    return this.nextTicks() === Infinity;
  }

  get finished(): boolean {
    const next = this.nextTicks();
    return next === Infinity || next > this.endTicks || this.hasMetGoal();
  }

  openStreams(): Streams {
    return (this.streams ??= new Streams(this.scheduler, this.endTicks < Infinity));
  }

  addSource(source: Subscribable<unknown>, target?: Address): void {
    if (this.scheduler.logical) throw new InputError('observables can drive only a timed run');
    if (this.scheduler.taps.completed)
      throw new InputError('the run has ended; call drive and inject before run');
    if (this.saved) throw new InputError(NO_WAY_BACK);
    this.openStreams().add(source, target);
  }

  /** Fires RxJS's timers up to the next step in the order of time. */
  approachNext(streams: Streams): void {
    const beyondEnd = streams.hasSources && this.finished;
    this.idle = false;
    while (!streams.ready && streams.nextTicks < this.nextOwnTicks()) {
      streams.approach(streams.nextTicks);
      this.idle = !streams.ready && (beyondEnd ? this.quiet : this.finished);
      if (this.idle) return;
    }
    streams.approach(this.nextOwnTicks());
  }

  /** Whether the next step takes nothing off the agenda. */
  faultIsNext(): boolean {
    return this.timelineIsNext() || (this.streams !== undefined && (this.idle || this.streams.ready));
  }

  start(): void {
    const { scheduler } = this;
    const offline = new Set(this.system.offline);
    for (const host of scheduler.roster.hosts.keys()) if (!offline.has(host)) scheduler.suffer('join', host);
  }

  takeNext(): Fault | undefined {
    const { scheduler, streams } = this;
    if (this.idle) this.idle = false;
    else if (this.timelineIsNext()) return this.timeline.play();
    else if (streams?.ready) return streams.play();
    else scheduler.take(scheduler.agenda.entries[0] as Envelope);
    return undefined;
  }

  /** Lets the rest of the run's duration pass. True if a source spoke up on the way, which may mean more steps. */
  waitOut(): boolean {
    const { endTicks, streams } = this;
    const { clock } = this.scheduler;
    if (endTicks === Infinity || this.nextTicks() <= endTicks) return false;
    // The taps complete before the timers of the last instant, or a run of 3 s would open a fourth second.
    streams?.approach(endTicks, false);
    if (streams?.ready) return true;
    clock.ticks = Math.max(clock.ticks, endTicks);
    return false;
  }

  end(): void {
    const { taps } = this.scheduler;
    if (taps.completed) return;
    // A subscriber may first ask for the scheduler as its tap completes.
    const streams = this.openStreams();
    streams.end(streams.hasSources && (this.endTicks < Infinity || !this.quiet || this.hasMetGoal()));
  }

  /** The function returned comes back to here. */
  save(): () => void {
    if (this.streams?.hasSources) throw new InputError(NO_WAY_BACK);
    this.saved = true;
    const { played } = this.timeline;
    return () => {
      this.timeline.seek(played);
      this.streams?.time.rewind();
    };
  }

  private hasMetGoal(): boolean {
    const { scheduler } = this;
    if (this.awaits && scheduler.unfinished === 0 && !this.mayStartAwaited()) return true;
    const ends: unknown = this.system.until?.(scheduler.metrics);
    if (typeof ends === 'object') requireSynchronous(ends, () => 'until');
    return Boolean(ends);
  }

  private mayStartAwaited(): boolean {
    if (this.timeline.startsHosts) return true;
    return (
      !!this.streams?.mayStartHosts &&
      this.scheduler.roster.actors.some(({ spec, up }) => spec.awaited && !up)
    );
  }

  private timelineIsNext(): boolean {
    const { nextTicks } = this.timeline;
    return nextTicks < Infinity && nextTicks === this.nextTicks();
  }

  private nextTicks(): number {
    const own = this.nextOwnTicks();
    return this.streams ? Math.min(own, this.streams.nextTicks) : own;
  }

  private nextOwnTicks(): number {
    const { entries } = this.scheduler.agenda;
    const due = entries.length > 0 ? (entries[0] as Envelope).at : Infinity;
    return Math.min(due, this.timeline.nextTicks);
  }
}
