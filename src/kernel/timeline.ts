import { InputError, messageOf, present } from '../errors.ts';
import { describeFault } from './fault-text.ts';
import type { Fault, TimedFault } from './faults.ts';
import { inject, validateFault } from './inject.ts';
import type { Scheduler } from './scheduler.ts';
import { formatMicros } from './time.ts';

/** Refuses one entry of a timeline. The command line adds the entry's file and line. */
export class TimelineError extends InputError {
  readonly entry: TimedFault;
  readonly reason: string;

  constructor(entry: TimedFault, reason: string) {
    super(`timeline, "${describeFault(entry.fault)}" at ${formatMicros(entry.atMicros)}: ${reason}`);
    this.entry = entry;
    this.reason = reason;
  }
}

/** A system's scripted faults, and how far a run has come in them. */
export class Timeline {
  played = 0;
  /** Infinity once all are played. */
  nextTicks = Infinity;
  private readonly scheduler: Scheduler;
  private readonly entries: readonly { readonly at: number; readonly fault: Fault }[];
  private readonly lastStart: number;

  constructor(scheduler: Scheduler, faults: readonly TimedFault[]) {
    for (const entry of faults) {
      try {
        validateFault(scheduler.roster, entry.fault);
      } catch (error) {
        throw new TimelineError(entry, messageOf(error));
      }
    }
    this.scheduler = scheduler;
    this.entries = faults
      .map(({ atMicros, fault }) => ({ at: scheduler.clock.after(atMicros), fault }))
      .sort((a, b) => a.at - b.at);
    this.lastStart = this.entries.findLastIndex(
      ({ fault }) =>
        (fault.kind === 'restart' || fault.kind === 'join') &&
        scheduler.roster.hosts.get(fault.host)?.some(({ spec }) => spec.awaited),
    );
    this.seek(0);
  }

  /** Whether a host is yet to come up, with work that the run must wait for. */
  get startsHosts(): boolean {
    return this.played <= this.lastStart;
  }

  seek(played: number): void {
    this.played = played;
    this.nextTicks = this.entries[played]?.at ?? Infinity;
  }

  play(): Fault {
    const { at, fault } = present(this.entries[this.played], 'the next fault');
    const { clock } = this.scheduler;
    this.seek(this.played + 1);
    clock.ticks = Math.max(clock.ticks, at);
    inject(this.scheduler, fault);
    return fault;
  }
}
