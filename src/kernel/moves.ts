import type { Choice } from './choices.ts';
import { copyEvent } from './copy.ts';
import { asMessage, type Envelope } from './envelope.ts';
import type { Fault } from './faults.ts';
import type { Violation } from './properties.ts';
import type { Delivery } from './taps.ts';
import type { Clock } from './time.ts';
import type { ActorView, Message, Note } from './world.ts';

/** A message or timer that could go next. */
export interface Pending extends Message {
  readonly id: number;
  readonly purpose: 'message' | 'timer';
  readonly dueMicros: number;
  /** A timer's name, if it has one. */
  readonly name: string | undefined;
  readonly patient: boolean;
}

export function asPending(envelope: Envelope, clock: Clock): Pending {
  const { id, purpose, event, at, timer } = envelope;
  return {
    id,
    purpose: purpose === 'timer' ? 'timer' : 'message',
    ...asMessage(envelope),
    event: copyEvent(event),
    dueMicros: clock.toMicros(at),
    name: timer?.name,
    patient: timer?.patient ?? false,
  };
}

/** A message as it left its sender. Its delivery, in this step or a later one, has the same `id`. */
export interface Sent extends Message {
  readonly id: number;
  /** The index, among the step's deliveries, of the one that was being handled. */
  readonly cause: number;
  /** Set where the network, not an actor, made it from another message. */
  readonly copyOf?: number;
}

/** A message between its sender and its receiver. */
export interface Transit extends Message {
  readonly id: number;
  /** The share of its route that lies behind it. */
  readonly progress: number;
  readonly held: boolean;
  /** Why its receiver cannot take it yet, if it waits for that. */
  readonly waits: string | undefined;
  /** The carrier in whose queue it waits, if any. */
  readonly carrier: string | undefined;
}

/** A pending message or timer as the kernel holds it. The order of time is by `at`, then by `order`. */
export interface Due extends Readonly<
  Pick<Envelope, 'id' | 'rank' | 'purpose' | 'kind' | 'event' | 'timer' | 'hop' | 'at' | 'order'>
> {
  readonly from: ActorView;
  readonly to: ActorView;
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
  readonly sent: readonly Sent[];
  readonly notes: readonly Note[];
  readonly choices: readonly Choice[];
  readonly violations: readonly Violation[];
}

export type BriefStep = Pick<Step, 'fault' | 'notes' | 'choices'>;
