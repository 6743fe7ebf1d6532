/** What each actor is bound to do next, and when. A deed is a phrase, such as "lock process 3". */
import { formatMicros, type Address } from '../../../src/index.ts';
import type { Claim } from './claims.ts';
import type { Step } from './sight.ts';

/** Counted from now. */
interface Window {
  readonly soonestMicros: number;
  readonly latestMicros: number;
}

export interface Duty {
  readonly actor: Address;
  readonly deed: string;
  readonly claim: Claim;
  /** On the clock. Without it, the deed belongs in the same step. */
  readonly window: Window | undefined;
}

export const after = (micros: number): Window => ({ soonestMicros: micros, latestMicros: micros });
export const within = (micros: number): Window => ({ soonestMicros: 0, latestMicros: micros });

/** Timers are rounded to this. */
const tickMicros = 1;

/** An actor has at most one duty in each matter. */
export class Duties {
  private readonly open: Map<string, Duty>;
  private readonly step: Step;

  constructor(open: Map<string, Duty>, step: Step) {
    this.open = open;
    this.step = step;
  }

  has(actor: Address, matter: string): boolean {
    return this.open.has(`${actor} ${matter}`);
  }

  impose(actor: Address, matter: string, deed: string, claim: Claim, wait?: Window): void {
    const { now } = this.step.world;
    const window = wait && { soonestMicros: now + wait.soonestMicros, latestMicros: now + wait.latestMicros };
    this.open.set(`${actor} ${matter}`, { actor, deed, claim, window });
  }

  lift(actor: Address, matter: string): void {
    this.open.delete(`${actor} ${matter}`);
  }

  liftAll(crashed: Address): void {
    for (const [key, { actor }] of this.open) if (actor === crashed) this.open.delete(key);
  }

  /** A deed that was not owed refutes `claim`. One that is early refutes the duty's own. */
  discharge(actor: Address, matter: string, deed: string, claim: Claim): void {
    const { step } = this;
    const { now } = step.world;
    const duty = this.open.get(`${actor} ${matter}`);
    this.lift(actor, matter);
    if (duty?.deed !== deed)
      step.refute(
        claim,
        `${actor} goes on to ${deed}, ${duty ? `and was to ${duty.deed}` : 'without cause'}`,
      );
    // A clock at 0 may be a logical one, which stands still.
    else if (duty.window && now > 0 && now + tickMicros <= duty.window.soonestMicros)
      step.refute(
        duty.claim,
        `${actor} was not to ${deed} before ${formatMicros(duty.window.soonestMicros)}`,
      );
  }

  endStep(): void {
    for (const { actor, deed, claim, window } of this.open.values())
      if (!window) this.step.refute(claim, `${actor} was to ${deed}, and does not`);
  }

  /** For a time before which every timer is known to have fired. */
  audit(atMicros: number): void {
    for (const { actor, deed, claim, window } of this.open.values())
      if (window && window.latestMicros + tickMicros <= atMicros)
        this.step.refute(
          claim,
          `${actor} was to ${deed} by ${formatMicros(window.latestMicros)}, and has not`,
        );
  }
}
