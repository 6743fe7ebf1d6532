import type { AnyMachineSnapshot, EventObject, StateValue } from 'xstate';
import { Constant } from '../data.ts';
import { RuleError } from '../rules/breaches.ts';

export type Status = 'active' | 'done' | 'error' | 'stopped';

/** What `getSnapshot()` and `onSnapshot` give. It is a constant, so contexts and events may hold it. */
export class Snapshot extends Constant {
  declare readonly context: unknown;
  /** Where a machine stands. The fields of a reducer or a service are all that they have. */
  readonly #place: AnyMachineSnapshot | undefined;
  readonly #can: ((snapshot: Snapshot, event: EventObject) => boolean) | undefined;

  constructor(
    fields: object,
    place?: AnyMachineSnapshot,
    can?: (of: Snapshot, event: EventObject) => boolean,
  ) {
    super();
    this.#place = place;
    this.#can = can;
    Object.freeze(Object.assign(this, fields));
  }

  get tags(): Set<string> {
    return new Set(this.#place?.tags);
  }

  matches(state: StateValue): boolean {
    return this.#place?.matches(state) ?? false;
  }

  hasTag(tag: string): boolean {
    return this.#place?.hasTag(tag) ?? false;
  }

  getMeta(): unknown {
    return this.#place?.getMeta();
  }

  can(event: EventObject): boolean {
    return this.#can?.(this, event) ?? false;
  }

  renamed(rename: <T>(value: T) => T): Snapshot {
    const fields = Object.entries(this).map(([key, field]: [string, unknown]) => [
      key,
      key === 'value' ? field : rename(field),
    ]);
    return new Snapshot(Object.fromEntries(fields) as object, this.#place, this.#can);
  }
}

/** A child that has been stopped leaves nothing behind, so that it is no part of later states. */
export function snapshotOfStopped(address: string): Snapshot {
  const get = (): never => {
    throw new RuleError(
      `${address} has been stopped, and only its status can still be read; keep what you need of it before stopChild`,
    );
  };
  const gone = Object.fromEntries(
    ['context', 'value', 'output', 'children', 'matches', 'hasTag'].map((field) => [field, { get }]),
  );
  return Object.freeze(
    Object.defineProperties(Object.assign(new Constant(), { status: 'stopped' }), gone),
  ) as never;
}
