/** A source that acts on the run, as the taps and the timers know it. */
export interface Driver {
  readonly open: boolean;
  /** Runs part of its pipeline, for one of its timers or otherwise. */
  run(work: () => void, timed: boolean): void;
}

/**
 * What a user's RxJS code runs for. One scheduler serves pipelines that watch and sources that act, so a timer is
 * judged by what set it: a driver; a `tap`'s value; another timer (`relay`); or a subscription or itself (`clock`).
 */
export type Cause = Driver | 'tap' | 'relay' | 'clock';

export class Causes {
  /** Undefined while the run is calling no such code. */
  current: Cause | undefined;

  during(cause: Cause, work: () => void, timed = false): void {
    const outer = this.current;
    this.current = cause;
    try {
      if (typeof cause === 'object' && cause.open) cause.run(work, timed);
      else work();
    } finally {
      this.current = outer;
    }
  }
}
