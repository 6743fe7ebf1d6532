import type { AnyMachineSnapshot, EventObject } from 'xstate';
import type { Part } from '../rules/delivery-watch.ts';
import { guardName, type Recipe, type Test } from './calls.ts';
import type { Deed, Turn } from './turn.ts';

/** A guard's value, or what an open deed did, as `outcomeOf` words it. */
export type Outcome = boolean | string;

/** Finds an event that the machine raised. It is missing for the event from outside. */
export type Inner = ((turn: Turn) => EventObject) | undefined;

/** One of a plan's actions. As a chain they take fewer looks at memory than in an array. */
export interface Call extends Part {
  next: Call | undefined;
  readonly run: Recipe | undefined;
  readonly deed: Deed;
  readonly inner: Inner;
}

/** An open deed, and the plan for each thing that it has been seen to do. */
export interface Fork<State> {
  readonly deed: Deed;
  readonly snapshot: AnyMachineSnapshot;
  readonly branches: Map<string, Plan<State>>;
}

/** What XState does up to the next guard or deed whose outcome is open, or else to the end of the macrostep. */
export class Plan<State> {
  readonly outcomes: readonly Outcome[];
  /** Whether it has only recipes and a guard, all for the event from outside. */
  simple = true;
  first: Call | undefined = undefined;
  test: Test | undefined = undefined;
  /** Where the test comes from. */
  guard: Part = { name: guardName(), role: 'test', source: undefined };
  yes: Plan<State> | undefined = undefined;
  no: Plan<State> | undefined = undefined;
  /** With one, `no` is for a deed that has neither changed nor raised anything. */
  fork: Fork<State> | undefined = undefined;
  /** The event of the test or the fork. */
  inner: Inner = undefined;
  next: State | undefined = undefined;
  /** The macrostep has come round to `next` again, and goes on with that state's plan for the start event. */
  loops = false;
  /** It ends with a child's error that no transition takes, or goes on too long to be planned. */
  ending: 'unheard' | 'unplanned' | undefined = undefined;
  taken: readonly string[] = [];
  rulings: readonly string[] = [];

  constructor(outcomes: readonly Outcome[]) {
    this.outcomes = outcomes;
  }

  append(deed: Deed, inner: Inner): void {
    const { name, recipe } = deed;
    const call: Call = { run: recipe, next: undefined, name, role: 'recipe', source: recipe, deed, inner };
    let last = this.first;
    while (last?.next) last = last.next;
    if (last) last.next = call;
    else this.first = call;
    this.simple &&= recipe !== undefined && inner === undefined;
  }
}

export const NOTHING = '-';

/** Whether the deed just run changed the snapshot, and the types of the events that it added to the `known` values. */
export function outcomeOf({ changed, values }: Turn, known: number): string {
  if (values.length === known) return changed ? '+' : NOTHING;
  return (
    (changed ? '+' : '-') + JSON.stringify(values.slice(known).map((event) => (event as EventObject).type))
  );
}

export function readOutcome(outcome: string): { changed: boolean; raised: string[] } {
  return { changed: outcome[0] === '+', raised: JSON.parse(outcome.slice(1) || '[]') as string[] };
}
