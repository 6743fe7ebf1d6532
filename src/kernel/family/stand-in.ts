/** What takes the place of a service, whose own code never runs. */
import type { AnyActorLogic, AnyEventObject } from 'xstate';
import { RuleError } from '../rules/breaches.ts';
import { preview } from '../values.ts';

/** Nothing ties a name to its service's types, so the input is as loose as the fields of XState's own events. */
type Input = { readonly input: AnyEventObject[string] };
type Value = NonNullable<unknown> | null | undefined;
type Given<T> = T | ((given: Input) => T);

/** One thing that a service does. With none of the first five, it ends without an output. */
export interface ServiceOutcome {
  /** It ends with this, for `onDone`. */
  readonly output?: Given<Value>;
  /** It fails with this, for `onError`. */
  readonly error?: Given<Value>;
  /** It sends this to its parent, as a callback does. */
  readonly event?: Given<AnyEventObject>;
  /** It emits this, as an observable does, for `onSnapshot`. */
  readonly snapshot?: Given<Value>;
  /** It does nothing more. */
  readonly never?: true;
  /** How long it takes in a timed run. 0 by default. */
  readonly afterMicros?: number;
  /** In place of `afterMicros`, for an event or a snapshot after which an outcome is drawn again. */
  readonly everyMicros?: number;
  /** Its odds in a timed run. 1 by default. */
  readonly weight?: number;
}

/** An inner list happens in order, and has the weight of its first. */
export type Outcomes = readonly (ServiceOutcome | readonly ServiceOutcome[])[];

/** A service's possible outcomes, a function that gives them for its input, or a machine. */
export type StandIn = Outcomes | ((given: Input) => Outcomes) | AnyActorLogic;

export const deeds = ['output', 'error', 'event', 'snapshot', 'never'] as const;
const fields: readonly string[] = [...deeds, 'afterMicros', 'everyMicros', 'weight'];

function faultIn(outcome: unknown, isLast: boolean): string | undefined {
  if (typeof outcome !== 'object' || !outcome || outcome instanceof Error)
    return 'write { output: … } or { error: … }';
  const unknown = Object.keys(outcome).find((key) => !fields.includes(key));
  if (unknown) return `${unknown} is none of ${fields.join(', ')}`;
  const [deed = 'output', other] = deeds.filter((key) => key in outcome);
  if (other) return `${deed} and ${other} are two outcomes`;
  const { afterMicros = 0, everyMicros, weight = 1, event } = outcome as ServiceOutcome;
  const goesOn = deed === 'event' || deed === 'snapshot';
  const isAmount = (value: unknown): boolean => Number.isFinite(value) && (value as number) >= 0;
  if (!isAmount(afterMicros)) return "afterMicros is a number, 0 or more, such as micros('5ms')";
  if (!isAmount(weight)) return 'a weight is a number, 0 or more';
  if (deed === 'event' && typeof event !== 'function' && typeof event?.type !== 'string')
    return "an event needs a type, as in { event: { type: 'tick' } }";
  if (everyMicros === undefined) return goesOn || isLast ? undefined : 'nothing can follow it';
  if (!isAmount(everyMicros) || everyMicros === 0) return 'everyMicros is a number above 0';
  if (!goesOn || 'afterMicros' in outcome)
    return 'everyMicros goes with an event or a snapshot, and no afterMicros';
  return isLast ? undefined : 'nothing can follow it';
}

/** Each outcome as a list of steps. */
export function readOutcomes(name: string, outcomes: unknown): (readonly ServiceOutcome[])[] {
  const refuse = (fault: string): never => {
    throw new RuleError(`the stand-in for ${name} ${fault}`);
  };
  if (!Array.isArray(outcomes)) refuse(`is ${preview(outcomes)}; give a list of outcomes, or a machine`);
  const lists = (outcomes as unknown[]).map((each): unknown[] => (Array.isArray(each) ? each : [each]));
  for (const steps of lists) {
    for (const [at, step] of steps.entries()) {
      const fault = faultIn(step, at === steps.length - 1);
      if (fault) refuse(`has the outcome ${preview(step)}: ${fault}`);
    }
  }
  const read = lists as ServiceOutcome[][];
  if (!read.some(([first]) => first?.weight !== 0))
    refuse('has no possible outcome; for a service that never answers, write [{ never: true }]');
  return read;
}
