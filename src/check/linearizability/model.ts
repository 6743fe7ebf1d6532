import { InputError } from '../../errors.ts';
import { copy, NotData } from '../../kernel/copy.ts';
import { preview } from '../../kernel/values.ts';
import { Keys } from '../search/keys.ts';

/** What an object does when calls come one at a time. States, calls and results are plain data. */
export interface Model<State = unknown, Call = unknown, Result = unknown> {
  readonly initial: State;
  /** It gets copies, which it may change. */
  apply(state: State, call: Call): { readonly state: State; readonly result: Result };
  /** Calls with different keys are independent: each key has a state of its own, at first `initial`. */
  key?(call: Call): unknown;
  /** Whether the call changes no state, so that it can be forgotten if its outcome is unknown. */
  readOnly?(call: Call): boolean;
}

export type Effect = ReturnType<Model['apply']>;

export function requireModel(model: Model): void {
  if (typeof model?.apply !== 'function' || typeof model === 'function' || !('initial' in model))
    throw new InputError('a model is an object with an initial state and apply(state, call)');
  dataIn("the model's initial state", model.initial);
}

/** A copy of the value, which is refused unless it is plain data. */
export function dataIn<T>(where: string, value: T): T {
  try {
    return copy(value);
  } catch (error) {
    if (error instanceof NotData) throw new InputError(`in ${where}, ${error.message}`);
    if (error instanceof RangeError) throw new InputError(`${where} has a cycle, or is nested too deeply`);
    throw error;
  }
}

/** A result of undefined may be left out, but another field in its place is a slip. */
const isMisnamed = (effect: object): boolean => !('result' in effect) && Object.keys(effect).length > 1;

export function effectOf(model: Model, state: unknown, call: unknown): Effect {
  const effect = model.apply(dataIn("the model's state", state), copy(call));
  if (typeof effect !== 'object' || effect === null || !('state' in effect) || isMisnamed(effect))
    throw new InputError(
      `the model's apply gave ${preview(effect)} for ${preview(call)}; it must give { state, result }`,
    );
  return effect;
}

/** Equality by value, in which the order of fields, of a Map and of a Set does not count. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return a === b || Object.is(a, b);
  const keys = new Keys(true);
  return keys.of(dataIn('a result', a)) === keys.of(dataIn('a result', b));
}
