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

function refuse(call: unknown, known: string): never {
  throw new InputError(`${preview(call)} is no call of ${known}`);
}

/** A read gives the value, a write null, and a compare-and-set whether it found `from`. */
export function registerModel<Value = unknown>(
  initial: NoInfer<Value> | null = null,
): Model<Value | null, RegisterCall<Value>, Value | boolean | null> {
  return {
    initial,
    apply(state, call) {
      if (call.type === 'read') return { state, result: state };
      if (call.type === 'write') return { state: call.value, result: null };
      if (call.type !== 'cas') return refuse(call, 'a register, which has read, write and cas');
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
      if (call.type === 'get') return { state, result: state };
      if (call.type === 'put') return { state: call.value, result: null };
      if (call.type === 'delete') return { state: null, result: null };
      return refuse(call, 'a map, which has get, put and delete');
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
      const { type, owner } = call;
      if (type === 'acquire') return { state: state ?? { owner }, result: state === null };
      if (type !== 'release') return refuse(call, 'a lock, which has acquire and release');
      return state && state.owner === owner ? { state: null, result: true } : { state, result: false };
    },
  };
}
