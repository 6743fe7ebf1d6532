import type {
  AnyActorScope,
  AnyMachineSnapshot,
  AnyStateMachine,
  AnyTransitionDefinition,
  EventObject,
  MachineContext,
} from 'xstate';
import type { Effects } from '../effects.ts';

export function refuseSpawn(): never {
  throw new Error('spawned actors cannot run on virtual time or be branched; make it an actor of the system');
}

const MAX_TRANSITIONS = 100_000;

export function refuseEndlessLoop(taken: readonly unknown[]): void {
  if (taken.length > MAX_TRANSITIONS)
    throw new Error('its transitions never end: an "always" or a "raise" keeps leading back to itself');
}

/** What XState takes for an actor reference. It is plain data, so contexts and events may hold it. */
export function actorRef(id: string): { id: string } {
  return { id };
}

export interface ScopeEffects extends Pick<Effects, 'self' | 'send' | 'after' | 'cancel' | 'note'> {
  readonly isBounded?: boolean;
  /** Hears where each microstep has led. */
  reached?(snapshot: AnyMachineSnapshot): void;
}

interface CustomAction {
  readonly type: string;
  readonly info: unknown;
  readonly params: unknown;
  readonly exec: ((info: unknown, params: unknown) => void) | undefined;
}

/**
 * Stands in for XState's own actor system, so that `after`, `sendTo`, `cancel` and `emit` become
 * effects on virtual time. This is the only place that knows how XState talks to its host.
 */
function scopeFor(
  io: ScopeEffects,
  context: MachineContext,
  taken: AnyTransitionDefinition[],
): AnyActorScope {
  const reachable = (id: string): object =>
    Object.defineProperty(actorRef(id), 'send', { value: (event: EventObject) => io.send(id, event) });
  const self = Object.defineProperties(reachable(io.self), {
    context: { value: context },
    system: { get: refuseSpawn },
  });
  const system = {
    io,
    get: reachable,
    _relay: (_from: unknown, to: { id: string }, event: EventObject) => io.send(to.id, event),
    _sendInspectionEvent(seen: { _transitions?: AnyTransitionDefinition[]; snapshot: AnyMachineSnapshot }) {
      if (!seen._transitions) return;
      taken.push(...seen._transitions);
      if (io.isBounded) refuseEndlessLoop(taken);
      io.reached?.(seen.snapshot);
    },
    scheduler: {
      schedule(
        _from: unknown,
        to: { id: string },
        event: EventObject,
        delayMillis: number,
        name?: string,
      ): void {
        if (to.id !== io.self)
          throw new Error(`a delayed sendTo cannot reach ${to.id}; send it from an "after"`);
        io.after(delayMillis * 1000, event, name === undefined ? undefined : { name });
      },
      cancel: (_from: unknown, name: string) => io.cancel(name),
    },
  };
  const scope = {
    self,
    system,
    id: io.self,
    sessionId: io.self,
    logger: (...values: unknown[]) => io.note({ type: 'log', values }),
    defer: (effect: () => void) => effect(),
    emit: (event: EventObject) => io.note(event),
    stopChild: refuseSpawn,
    actionExecutor({ type, info, params, exec }: CustomAction): void {
      if (!exec) throw new Error(`the action ${type} is not implemented`);
      exec(info, params);
    },
  };
  return scope as unknown as AnyActorScope;
}

/** One macrostep by XState, from `from` or else from the start. Adds the transitions to `taken`. */
export function macrostep(
  machine: AnyStateMachine,
  from: AnyMachineSnapshot | undefined,
  context: MachineContext,
  event: EventObject,
  io: ScopeEffects,
  taken: AnyTransitionDefinition[],
): AnyMachineSnapshot {
  const scope = scopeFor(io, context, taken);
  const next: AnyMachineSnapshot = from
    ? machine.transition({ ...from, context } as AnyMachineSnapshot, event, scope)
    : machine.getInitialSnapshot(scope, (event as { input?: unknown }).input);
  if (next.status === 'error') throw next.error;
  return next;
}
