import type {
  AnyActorScope,
  AnyMachineSnapshot,
  AnyStateMachine,
  AnyTransitionDefinition,
  EventObject,
} from 'xstate';
import { messageOf } from '../../errors.ts';
import { preview } from '../values.ts';
import { Failure, Malformed } from './runtime.ts';

const MAX_TRANSITIONS = 100_000;

export function refuseEndlessLoop(taken: readonly unknown[]): void {
  if (taken.length > MAX_TRANSITIONS)
    throw new Malformed('its transitions never end: an "always" or a "raise" keeps leading back to itself');
}

/** For the event that tells of a child's error, where no transition takes it. */
export function unheard({ type, error }: EventObject & { readonly error?: unknown }): Failure {
  const id = type.replace('xstate.error.actor.', '');
  const reason = error instanceof Error ? messageOf(error) : preview(error);
  return new Failure(`the child ${id} failed, and no onError takes that: ${reason}`, error);
}

/** What follows a macrostep from outside. */
export interface Witness {
  readonly taken: AnyTransitionDefinition[];
  readonly isBounded: boolean;
  /** Hears where each microstep has led. */
  readonly reached?: ((snapshot: AnyMachineSnapshot) => void) | undefined;
}

/** All that is left for XState to tell its host, once a supervisor has taken over the actions. */
function scopeFor({ taken, isBounded, reached }: Witness): AnyActorScope {
  const system = {
    _sendInspectionEvent(seen: { _transitions?: AnyTransitionDefinition[]; snapshot: AnyMachineSnapshot }) {
      if (!seen._transitions) return;
      taken.push(...seen._transitions);
      if (isBounded) refuseEndlessLoop(taken);
      reached?.(seen.snapshot);
    },
  };
  return { system } as unknown as AnyActorScope;
}

/** One macrostep by XState, from `from` or else from the start. It ends in an error if it leaves one `unheard`. */
export function macrostep(
  machine: AnyStateMachine,
  from: AnyMachineSnapshot | undefined,
  event: EventObject,
  witness: Witness,
): AnyMachineSnapshot {
  const scope = scopeFor(witness);
  if (from) return machine.transition(from, event, scope) as AnyMachineSnapshot;
  const first = machine.getInitialSnapshot(scope, undefined) as AnyMachineSnapshot;
  if (first.status === 'error') throw first.error;
  return first;
}
