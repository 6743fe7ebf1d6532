import type { Choice } from './choices.ts';
import type { Fault } from './faults.ts';
import type { Violation } from './properties.ts';
import type { Delivery } from './taps.ts';
import type { Message, Note } from './world.ts';

/** A message or timer that could go next. */
export interface Pending extends Message {
  readonly id: number;
  readonly purpose: 'message' | 'timer';
  readonly dueMicros: number;
  /** A timer's name, if it has one. */
  readonly name: string | undefined;
  readonly patient: boolean;
}

/** One decision about a run, as data. A run is its system, its seed and its moves. */
export type Move = (
  | { readonly kind: 'next' }
  | { readonly kind: 'deliver' | 'drop' | 'duplicate'; readonly id: number }
  | { readonly kind: 'fault'; readonly fault: Fault }
) & {
  /** Dictates the outcomes of the step's first choices, which are otherwise drawn from the seed. */
  readonly choices?: readonly number[];
};

/** One move, and all that followed from it within a host. */
export interface Step {
  /** Step 0 starts the actors. */
  readonly index: number;
  readonly atMicros: number;
  readonly move: Move;
  /** The message or timer that the move was about. Without a delivery, it was lost or held. */
  readonly subject: Pending | undefined;
  /** From the move, or from the system's timeline. */
  readonly fault: Fault | undefined;
  readonly deliveries: readonly Delivery[];
  readonly notes: readonly Note[];
  readonly choices: readonly Choice[];
  readonly violations: readonly Violation[];
}
