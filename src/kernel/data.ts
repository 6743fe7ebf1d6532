import { InputError } from '../errors.ts';

/** Immer leaves class instances alone, and so does `copy`. */
class Constant {
  /** Lets a second copy of the package, as a user's file may load, recognise a constant. */
  get isConstant(): true {
    return true;
  }
}

/**
 * Marks settings that never change, so that contexts and messages share them instead of copying.
 * A constant may hold functions, such as a policy's.
 */
export function constant<T extends object>(fields: T): Readonly<T> {
  if (isConstant(fields)) return fields;
  if (Symbol.iterator in fields || typeof fields === 'function')
    throw new InputError(
      'constant() takes named fields: put an array, Map, Set or function in one, as in constant({ peers })',
    );
  return Object.freeze(Object.assign(new Constant(), fields));
}

export function isConstant(value: object): boolean {
  return (value as Partial<Constant>).isConstant === true;
}

/** Copies the fields of a plain object, deeply. */
function copyFields<T extends object>(value: T): T {
  const result = { ...value };
  for (const key in result) {
    const field = result[key];
    if (typeof field === 'object' && field !== null) result[key] = copy(field);
  }
  return result;
}

/** As `copyFields`, in half the time for objects of many shapes. `type` comes first in the copy. */
export function copyEvent<E extends { readonly type: string }>(event: E): E {
  const result = { type: event.type } as E;
  for (const key in event) {
    const value = event[key];
    if (key !== 'type') result[key] = typeof value === 'object' ? copy(value) : value;
  }
  return result;
}

/** A deep copy of plain data, which also turns an Immer draft into a value that may leave its recipe. */
export function copy<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copy) as T;
  if (value instanceof Constant) return value;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return copyFields(value);
  if (isConstant(value)) return value;
  if (value instanceof Map) {
    const result = new Map<unknown, unknown>();
    for (const [key, entry] of value) result.set(key, copy(entry));
    return result as T;
  }
  if (value instanceof Set) return new Set([...value].map(copy)) as T;
  throw new Error(
    `contexts and events hold plain data (objects, arrays, Map, Set), not a ${value.constructor.name}; ` +
      'wrap what never changes in constant()',
  );
}
