import { InputError } from '../errors.ts';
import {
  bytesOf,
  Constant,
  isBinary,
  isConstant,
  isInstance,
  isMatch,
  isRecord,
  type Binary,
} from './data.ts';

/** A copy has met what is not plain data. Whoever knows what was being copied says so, with `notData`. */
export class NotData extends InputError {
  readonly value: object;

  constructor(value: object) {
    super(`${isInstance(value) ? `an instance of ${value.constructor?.name}` : 'a cycle'} is not plain data`);
    this.value = value;
  }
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
  if (prototype === Object.prototype) return copyFields(value);
  if (prototype === null) return Object.setPrototypeOf(copyFields(value), null) as T;
  if (isConstant(value)) return value;
  return copyOther(value, copy) as T;
}

const sliceTyped = (Object.getPrototypeOf(Uint8Array) as typeof Uint8Array).prototype.slice;

function copyBinary(value: Binary): Binary {
  if (value instanceof Date) return new Date(value);
  if (value instanceof ArrayBuffer) return value.slice(0);
  // The `slice` of Node's Buffer would share the bytes.
  return value instanceof DataView ? new DataView(bytesOf(value).slice().buffer) : sliceTyped.call(value);
}

function copyOther(value: object, copyPart: (part: unknown) => unknown): object {
  if (isInstance(value)) throw new NotData(value);
  if (isBinary(value)) return copyBinary(value);
  if (value instanceof Set) return new Set([...value].map(copyPart));
  const result = new Map<unknown, unknown>();
  for (const [key, entry] of value as Map<unknown, unknown>) result.set(key, copyPart(entry));
  return result;
}

/**
 * As `copy`, but an object that is in it twice is so in the copy too, and one that it `keeps` is not copied.
 * It enters each object in `copies`.
 */
export function copyGraph<T>(
  root: T,
  keeps?: (value: object) => boolean,
  copies = new Map<object, object | undefined>(),
): T {
  const maps: Map<unknown, unknown>[] = [];
  const copyPart = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null || isConstant(value) || keeps?.(value)) return value;
    let result = copies.get(value);
    if (result) return result;
    if (copies.has(value)) throw new NotData(value);
    copies.set(value, undefined);
    if (Array.isArray(value)) result = isMatch(value) ? Object.assign([], value) : value.map(copyPart);
    else if (isRecord(value)) {
      const fields: Record<string, unknown> = (result = { ...value });
      for (const key in fields) fields[key] = copyPart(fields[key]);
      if (Object.getPrototypeOf(value) === null) Object.setPrototypeOf(fields, null);
    } else if ((result = copyOther(value, copyPart)) instanceof Map) maps.push(result);
    copies.set(value, result);
    return result;
  };
  const result = copyPart(root) as T;
  for (const map of maps) rekey(map, copies);
  return result;
}

/** A key is known by its identity, so it is replaced only if the object is also elsewhere in the copy. */
function rekey(map: Map<unknown, unknown>, copies: ReadonlyMap<unknown, unknown>): void {
  for (const first of map.keys()) {
    if (typeof first !== 'object' || !copies.has(first)) continue;
    const entries = [...map];
    map.clear();
    for (const [key, entry] of entries) map.set(copies.get(key) ?? key, entry);
    return;
  }
}
