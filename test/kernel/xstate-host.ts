/** What XState's own actors need to run on virtual time. */
import { createActor, fromTransition } from 'xstate';

export class VirtualClock {
  nowMicros = 0;
  due = new Set();

  /** What the timer that XState is about to set is for. */
  setting = undefined;

  at(atMicros, run, about) {
    const entry = { atMicros, run, about };
    this.due.add(entry);
    return entry;
  }

  setTimeout(run, millis) {
    return this.at(this.nowMicros + 1000 * millis, run, this.setting);
  }

  clearTimeout(entry) {
    this.due.delete(entry);
  }

  runNext() {
    const next = [...this.due].reduce((first, entry) => (entry.atMicros < first.atMicros ? entry : first));
    this.due.delete(next);
    this.nowMicros = next.atMicros;
    next.run();
  }
}

/** The root of a system, with the system id `sink`. It tells of each `note` that it gets. */
export function sinkWith(clock, hear, inspect) {
  const listening = fromTransition((_, event) => void (event.type === 'note' && hear(event)), undefined);
  const sink = createActor(listening, { systemId: 'sink', clock, inspect }).start();
  // Given an id that is in use, XState runs both timers, and can cancel only one; in swapmeet the second replaces the first.
  const { scheduler } = sink.system;
  const { schedule } = scheduler;
  scheduler.schedule = (source, target, event, delay, id) => {
    if (id !== undefined) scheduler.cancel(source, id);
    clock.setting = { source, target, event, id };
    schedule(source, target, event, delay, id);
  };
  return sink;
}
