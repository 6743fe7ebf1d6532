import type { AnyMachineSnapshot, EventObject, StateValue } from 'xstate';
import { Constant } from '../data.ts';

export type Status = 'active' | 'done' | 'error' | 'stopped';

/** What only a statechart can say. */
export interface Answers {
  readonly place: AnyMachineSnapshot;
  matches(state: StateValue): boolean;
  hasTag(tag: string): boolean;
  can(context: unknown, event: EventObject): boolean;
}

/** What `getSnapshot()` and `onSnapshot` give. It is a constant, so contexts and events may hold it. */
export class Snapshot extends Constant {
  declare readonly context: unknown;
  /** The fields of a reducer or a service are all that they have. */
  readonly #chart: Answers | undefined;

  constructor(fields: object, chart?: Answers) {
    super();
    this.#chart = chart;
    Object.freeze(Object.assign(this, fields));
  }

  get tags(): Set<string> {
    return new Set(this.#chart?.place.tags);
  }

  matches(state: StateValue): boolean {
    return this.#chart?.matches(state) ?? false;
  }

  hasTag(tag: string): boolean {
    return this.#chart?.hasTag(tag) ?? false;
  }

  getMeta(): unknown {
    return this.#chart?.place.getMeta();
  }

  can(event: EventObject): boolean {
    return this.#chart?.can(this.context, event) ?? false;
  }

  renamed(rename: <T>(value: T) => T): Snapshot {
    const fields = Object.entries(this).map(([key, field]: [string, unknown]) => [
      key,
      key === 'value' ? field : rename(field),
    ]);
    return new Snapshot(Object.fromEntries(fields) as object, this.#chart);
  }
}
