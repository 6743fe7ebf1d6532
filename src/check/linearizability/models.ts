/** The stock models. */
import { InputError } from '../../errors.ts';
import { preview } from '../../kernel/values.ts';
import { sameValue, type Model } from './model.ts';

export type RegisterCall<Value = unknown> =
  | { readonly type: 'read' }
  | { readonly type: 'write'; readonly value: Value }
  | { readonly type: 'cas'; readonly from: Value | null; readonly to: Value };

export type MapCall<Key = unknown, Value = unknown> =
  | { readonly type: 'get' | 'delete'; readonly key: Key }
  | { readonly type: 'put'; readonly key: Key; readonly value: Value };

export interface LockCall {
  readonly type: 'acquire' | 'release';
  readonly owner: string | number;
}

/** A field that is missing would read as undefined, and all such keys or owners would be one. */
function requireCall(
  call: { readonly type: string },
  object: string,
  fieldsByType: Readonly<Record<string, readonly string[]>>,
): void {
  const fields = Object.hasOwn(fieldsByType, call?.type) ? fieldsByType[call.type] : undefined;
  if (!fields) {
    const types = Object.keys(fieldsByType);
    throw new InputError(
      `${preview(call)} is no call of ${object}, which has ${types.slice(0, -1).join(', ')} and ${types.at(-1)}`,
    );
  }
  const missing = fields.find((field) => !(field in call));
  if (missing) throw new InputError(`${preview(call)} is a call of ${object} that has no ${missing}`);
}

const registerCalls = { read: [], write: ['value'], cas: ['from', 'to'] };
const mapCalls = { get: ['key'], put: ['key', 'value'], delete: ['key'] };
const lockCalls = { acquire: ['owner'], release: ['owner'] };

/** A read gives the value, a write null, and a compare-and-set whether it found `from`. */
export function registerModel<Value = unknown>(
  initial: NoInfer<Value> | null = null,
): Model<Value | null, RegisterCall<Value>, Value | boolean | null> {
  return {
    initial,
    apply(state, call) {
      requireCall(call, 'a register', registerCalls);
      if (call.type === 'read') return { state, result: state };
      if (call.type === 'write') return { state: call.value, result: null };
      return sameValue(state, call.from) ? { state: call.to, result: true } : { state, result: false };
    },
    readOnly: ({ type }) => type === 'read',
  };
}

/** A get gives the key's value or null, and a put or delete null. */
export function mapModel<Key = unknown, Value = unknown>(): Model<
  Value | null,
  MapCall<Key, Value>,
  Value | null
> {
  return {
    initial: null,
    apply(state, call) {
      requireCall(call, 'a map', mapCalls);
      if (call.type === 'get') return { state, result: state };
      return { state: call.type === 'put' ? call.value : null, result: null };
    },
    key: ({ key }) => key,
    readOnly: ({ type }) => type === 'get',
  };
}

/** Each call gives whether it succeeded: an acquire if the lock was free, a release if `owner` held it. */
export function lockModel(): Model<{ readonly owner: LockCall['owner'] } | null, LockCall, boolean> {
  return {
    initial: null,
    apply(state, call) {
      requireCall(call, 'a lock', lockCalls);
      const { type, owner } = call;
      if (type === 'acquire') return { state: state ?? { owner }, result: state === null };
      return state && state.owner === owner ? { state: null, result: true } : { state, result: false };
    },
  };
}
