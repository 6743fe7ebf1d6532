/** What contexts, events and monitors' memories may hold. */
import { current, isDraft } from 'immer';
import { InputError } from '../errors.ts';

/** How deep `constant` looks for drafts, which die with their recipe. */
const DRAFT_DEPTH = 3;

/** Immer leaves class instances alone, and so does `copy`. */
export class Constant {
  /** Lets a second copy of the package, as a user's file may load, recognise a constant. */
  get isConstant(): true {
    return true;
  }
}

/** A constant that stands for an actor, and is shown as its address. */
export abstract class Addressed extends Constant {
  abstract get address(): string;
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
  return Object.freeze(withoutDrafts(Object.assign(new Constant(), fields), DRAFT_DEPTH));
}

function withoutDrafts<T extends object>(value: T, depth: number): T {
  if (Array.isArray(value) && !value.some((item) => typeof item === 'object')) return value;
  for (const key in value) {
    const part = value[key];
    if (typeof part !== 'object' || part === null) continue;
    if (isDraft(part)) value[key] = current(part as never);
    else if (depth > 1 && (Array.isArray(part) || isRecord(part))) withoutDrafts(part, depth - 1);
  }
  return value;
}

/** An error counts as one, since `onError` hands them to machines. */
export function isConstant(value: object): boolean {
  return (value as Partial<Constant>).isConstant === true || value instanceof Error;
}

export function isRecord(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** What a regular expression matched is an array with fields. */
export function isMatch(list: readonly unknown[]): boolean {
  return 'index' in list;
}

/** Data that holds bytes and no other values. */
export type Binary = Date | ArrayBuffer | ArrayBufferView;

export function isBinary(value: object): value is Binary {
  return value instanceof Date || value instanceof ArrayBuffer || ArrayBuffer.isView(value);
}

export function bytesOf(value: Binary): Uint8Array {
  if (value instanceof Date) return new Uint8Array(Float64Array.of(value.getTime()).buffer);
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
}

/** Whether it has methods or hidden fields that no copy could keep. A subclass of Map, Set or Date has. */
export function isInstance(value: object): boolean {
  if (Array.isArray(value) || isRecord(value) || isConstant(value) || ArrayBuffer.isView(value)) return false;
  const { constructor } = value;
  if (constructor === Map || constructor === Set) return false;
  return constructor !== Date && constructor !== ArrayBuffer && !isDraft(value);
}

/** All that can be read of an error but its stack, which tells only where it was made. */
function fieldsOf(error: Error): Set<string> {
  const fields = new Set(['constructor', 'name', 'message', ...Object.getOwnPropertyNames(error)]);
  for (
    let kind: object = Object.getPrototypeOf(error);
    kind instanceof Error;
    kind = Object.getPrototypeOf(kind)
  )
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(kind)))
      if (get) fields.add(key);
  fields.delete('stack');
  return fields;
}

/** The keys and values of a container in one list, or the items of an array or Set. */
export function contentsOf(value: object): unknown[] {
  if (Array.isArray(value)) return value.slice();
  if (value instanceof Set) return [...value];
  const contents: unknown[] = [];
  if (value instanceof Map) value.forEach((entry, key) => contents.push(key, entry));
  else if (value instanceof Error)
    for (const key of fieldsOf(value)) contents.push(key, value[key as keyof Error]);
  else for (const key in value) contents.push(key, value[key as keyof object]);
  return contents;
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

/**
 * Whether two pieces of plain data are equal, in order too. Given `shared`, it tells of each object that is in
 * both, and takes any two functions for equal, since a repeated step makes its closures anew.
 */
export function identical(a: unknown, b: unknown, shared?: (value: object) => void): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null)
    return Object.is(a, b) || (!!shared && typeof a === 'function' && typeof b === 'function');
  if (a === b) {
    shared?.(a);
    return true;
  }
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b) && !(isRecord(a) && isRecord(b))) return false;
  if (isBinary(a)) return sameBytes(bytesOf(a), bytesOf(b as Binary));
  const [left, right] = [contentsOf(a), contentsOf(b)];
  return left.length === right.length && left.every((part, index) => identical(part, right[index], shared));
}
