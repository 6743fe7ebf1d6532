import { tell } from './output.ts';
import type { Session } from './session.ts';

const TERMINAL_MILLIS = 100;
const LOG_MILLIS = 5000;

function roughly(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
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
    stderr.write(stderr.isTTY ? `\r${line}\x1b[K` : `${line}\n`);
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
