import type { EventObject } from 'xstate';
import { messageOf } from '../errors.ts';
import type { Violation } from './properties.ts';
import { formatMicros } from './time.ts';

interface FailureSite {
  readonly actor: string;
  readonly state: string;
  readonly event: EventObject;
  readonly atMicros: number;
  readonly seed: number;
}

/** An actor, a property or a subscriber threw. The original error is the `cause`. */
export class SimulationError extends Error {
  override readonly name = 'SimulationError';
  readonly site: FailureSite;

  constructor(site: FailureSite, cause: unknown) {
    const { actor, state, event, atMicros, seed } = site;
    super(
      `${messageOf(cause)}\n  actor ${actor}, state ${state}, event ${event.type}, ` +
        `time ${formatMicros(atMicros)}, seed ${seed}`,
      { cause },
    );
    this.site = site;
  }
}

/** A timed run broke an invariant. */
export class ViolationError extends Error {
  override readonly name = 'ViolationError';
  readonly violation: Violation;

  constructor(violation: Violation, step: number, atMicros: number, seed: number) {
    super(
      `"${violation.property}" is violated: ${violation.reason}\n  step ${step}, time ${formatMicros(atMicros)}, seed ${seed}`,
    );
    this.violation = violation;
  }
}
