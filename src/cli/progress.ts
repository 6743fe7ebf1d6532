import type { Simulation } from '../kernel/simulation.ts';
import { formatNumber, printable } from '../reports/format.ts';
import { tell } from './output.ts';
import type { Session } from './session.ts';

const TERMINAL_MILLIS = 100;
const LOG_MILLIS = 5000;
const QUIET_MILLIS = 1000;
/** Enough that reading the clock costs nothing, and few enough for the reference executor. */
const SLICE_STEPS = 256;

export function roughly(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Only a system with a duration says when it will have ended. */
function describeRun({ events, nowMicros, system }: Simulation, seconds: number): string {
  const { durationMicros = Infinity } = system;
  const secondsLeft = (seconds * (durationMicros - nowMicros)) / nowMicros;
  const left = Number.isFinite(secondsLeft) ? `, about ${roughly(secondsLeft)} left` : '';
  return `${formatNumber(events)} events, ${formatNumber(nowMicros / 1e6)} s simulated${left}`;
}

/** Counts work on standard error: one line that is redrawn on a terminal, and a line now and then in a log. */
export class ProgressLine {
  private readonly session: Session;
  private readonly unit: string;
  private readonly now: () => number;
  private start: { millis: number; done: number } | undefined;
  private shownMillis = -Infinity;

  constructor(session: Session, unit: string, now = () => performance.now()) {
    this.session = session;
    this.unit = unit;
    this.now = now;
  }

  /** Work that was done before the first call does not count towards the pace. */
  update(done: number, total: number): void {
    const millis = this.now();
    const start = (this.start ??= { millis, done });
    const isFirstEstimate = done === start.done + 1;
    const secondsLeft = ((millis - start.millis) / 1000 / (done - start.done)) * (total - done);
    const left = done > start.done && done < total ? `, about ${roughly(secondsLeft)} left` : '';
    this.show(`${done} of ${total} ${this.unit}${left}`, isFirstEstimate || done >= total, millis);
  }

  /** For work whose total is not known. A line that comes too soon after the last is skipped, unless urgent. */
  show(line: string, isUrgent = false, millis = this.now()): void {
    const { stderr } = this.session;
    if (!isUrgent && millis - this.shownMillis < (stderr.isTTY ? TERMINAL_MILLIS : LOG_MILLIS)) return;
    this.shownMillis = millis;
    // A line that wraps cannot be redrawn.
    const fitted = printable(line).slice(0, (stderr.columns || Infinity) - 1);
    stderr.write(stderr.isTTY ? `\r${fitted}\x1b[K` : `${line}\n`);
  }

  /** Takes a run to its end. A terminal sees how far it has come, once it has lasted a while. */
  follow(simulation: Simulation, label: string): Simulation {
    if (!this.session.stderr.isTTY) return simulation.run();
    const began = this.now();
    try {
      while (!simulation.advance(SLICE_STEPS).finished) {
        const millis = this.now();
        if (millis - began >= QUIET_MILLIS && millis - this.shownMillis >= TERMINAL_MILLIS)
          this.show(`${label}: ${describeRun(simulation, (millis - began) / 1000)}`, true, millis);
      }
      return simulation.run();
    } finally {
      this.clear();
    }
  }

  /** Writes a message that stays. */
  say(text: string): void {
    this.clear();
    tell(this.session, text);
  }

  clear(): void {
    if (this.session.stderr.isTTY) this.session.stderr.write('\r\x1b[K');
  }
}
