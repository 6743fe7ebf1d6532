import type { EventObject, MachineContext } from 'xstate';

export interface Dispatch {
  /** Anything but a number means at once. */
  readonly delayMillis: unknown;
  readonly name: string | undefined;
  /** The ids of the children that the state being entered is about to invoke. */
  readonly invoking: readonly string[] | undefined;
}

export interface SpawnOptions {
  readonly id?: string | undefined;
  readonly systemId?: string | undefined;
  readonly input?: unknown;
  readonly syncSnapshot?: boolean | undefined;
}

export interface Origin {
  readonly input: unknown;
  readonly self: object;
  readonly spawn: (src: unknown, options?: SpawnOptions) => object;
}

/** What XState's actor system does for a running machine. */
export interface Runtime {
  readonly self: object;
  readonly system: object;
  /** Runs a plain action, which in a machine that has not started yet has to wait. */
  execute(work: () => void): void;
  /** Runs an effect when the macrostep has ended. */
  later(work: () => void): void;
  /** Comes before the target of a `send` is worked out, so that a failure to find one can be named. */
  aim(): void;
  send(target: unknown, event: EventObject, dispatch?: Dispatch): void;
  /** As `send`, but the address is never taken for a child's id. */
  reply(to: string, event: EventObject): void;
  /** A delayed event for the machine itself. */
  raise(event: EventObject, delayMillis: number, name: string | undefined): void;
  cancel(name: string): void;
  emit(event: EventObject): void;
  /** For `invoke` and `spawnChild`. */
  spawn(src: unknown, options: SpawnOptions): void;
  /** The `spawn` of an `assign`. */
  spawnerFor(context: MachineContext, event: EventObject): Origin['spawn'];
  /** The argument of a context function. */
  origin(input: unknown): Origin;
  stop(target: unknown): void;
  finish(output: unknown): void;
}

/** A slip in a machine's definition, which no parent's `onError` should hide. */
export class Malformed extends Error {}

/** A `sendTo` to an id that no child has. */
export class Unreachable extends Error {}

/** An actor ends in an error without a throw of its own: a service has failed, or a child that nothing handles. */
export class Failure extends Error {
  readonly error: unknown;

  constructor(message: string, error: unknown) {
    super(message, { cause: error });
    this.error = error;
  }
}
