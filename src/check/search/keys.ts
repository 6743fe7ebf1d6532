import { isConstant } from '../../kernel/data.ts';

/** Turns plain data into text that is equal only for data that no actor can tell apart. */
export class Keys {
  private readonly unordered: boolean;
  private readonly shared = new WeakMap<object, string>();
  private readonly constants = new Map<string, string>();
  private identities = 0;

  constructor(unordered: boolean) {
    this.unordered = unordered;
  }

  of(value: unknown): string {
    if (typeof value === 'string') return `${value.length}"${value}`;
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value === 'function') return this.identity(value);
    if (typeof value !== 'object' || value === null) return String(value);
    return isConstant(value) ? this.constant(value) : this.contents(value);
  }

  private contents(value: object): string {
    const parts: string[] = [];
    if (Array.isArray(value)) {
      for (const item of value) parts.push(this.of(item));
      return `[${parts.join()}]`;
    }
    let tag = '';
    if (value instanceof Map) {
      tag = 'M';
      for (const [key, entry] of value) parts.push(`${this.of(key)}:${this.of(entry)}`);
    } else if (value instanceof Set) {
      tag = 'S';
      for (const item of value) parts.push(this.of(item));
    } else if (isRecord(value) || isConstant(value)) {
      for (const key in value) parts.push(`${key.length}"${key}:${this.of(value[key as keyof object])}`);
    } else return this.identity(value);
    return `${tag}{${(this.unordered ? parts.sort() : parts).join()}}`;
  }

  /** Read once. Equal constants share a key, since a context factory makes a new one at each restart. */
  private constant(value: object): string {
    let key = this.shared.get(value);
    if (key === undefined) {
      const own = this.identity(value);
      const text = this.contents(value);
      key = this.constants.get(text) ?? own;
      this.constants.set(text, key);
      this.shared.set(value, key);
    }
    return key;
  }

  private identity(value: object): string {
    let key = this.shared.get(value);
    if (key === undefined) this.shared.set(value, (key = `#${this.identities++}`));
    return key;
  }
}

function isRecord(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Whether two pieces of plain data are equal, in order too. Cheaper than their keys. */
export function identical(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, index) => identical(item, b[index]));
  if (a.constructor !== b.constructor) return false;
  if (a instanceof Map || a instanceof Set) return identical([...a], [...(b as Set<unknown>)]);
  return identical(Object.entries(a), Object.entries(b));
}

/** Numbers distinct values from 0, by their keys. */
export class Pool<T> {
  readonly items: T[] = [];
  /** A rough measure of the memory that it holds. */
  bytes = 0;
  private readonly byKey = new Map<string, T>();

  intern(key: string, make: (id: number) => T): T {
    let item = this.byKey.get(key);
    if (item === undefined) {
      item = make(this.items.length);
      this.items.push(item);
      this.byKey.set(key, item);
      this.bytes += 300 + 4 * key.length;
    }
    return item;
  }

  at(id: number): T {
    return this.items[id] as T;
  }
}
