/** RxJS leaves errors and forgotten schedulers to the host's timers, which cannot fire until a run is over. */
import { config, Subject } from 'rxjs';

type SetTimer = (handler: () => void, ...rest: unknown[]) => unknown;
const timers = globalThis as unknown as Record<'setTimeout' | 'setInterval', SetTimer>;

/** By default RxJS reports a subscriber's throw later, from a timer, and the run would go on and pass. */
export function strictly(publish: () => void): void {
  const before = config.useDeprecatedSynchronousErrorHandling;
  const { setTimeout } = timers;
  let report: (() => void) | undefined;
  config.useDeprecatedSynchronousErrorHandling = true;
  // Another copy of RxJS has a `config` of its own, so its report is taken on the way to the timer.
  timers.setTimeout = (handler, ...rest) =>
    rest[0] === undefined && String(handler).includes('onUnhandledError')
      ? (report ??= handler)
      : setTimeout(handler, ...rest);
  try {
    publish();
  } finally {
    config.useDeprecatedSynchronousErrorHandling = before;
    timers.setTimeout = setTimeout;
  }
  report?.();
}

/** The same for any work. RxJS gathers throws only beneath a subject's `next` or a `subscribe`. */
export function strictRunner(): (work: () => void) => void {
  const gate = new Subject<() => void>();
  gate.subscribe((work) => work());
  return (work) => strictly(() => gate.next(work));
}

/** Calls `refuse` in place of starting a timer on RxJS's default scheduler, in whichever copy. */
export function withoutWallClock(work: () => void, refuse: () => void): void {
  const { setInterval } = timers;
  timers.setInterval = refuse;
  try {
    work();
  } finally {
    timers.setInterval = setInterval;
  }
}
