import { bytesOf, contentsOf, isBinary, isConstant, isMatch, isRecord } from '../../kernel/data.ts';

/** Whether its class has private fields, which a method could tell of. */
function hasSecrets(error: object): boolean {
  const kind = Object.getPrototypeOf(error) as object;
  return kind instanceof Error && (/\.#\w|__private/.test(String(kind.constructor)) || hasSecrets(kind));
}

/** Turns plain data into text that is equal only for data that no actor can tell apart. */
export class Keys {
  private readonly unordered: boolean;
  private readonly shared = new WeakMap<object, string>();
  private readonly constants = new Map<string, string>();
  private readonly symbols = new Map<symbol, number>();
  private identities = 0;

  constructor(unordered: boolean) {
    this.unordered = unordered;
  }

  of(value: unknown): string {
    if (typeof value === 'string') return `${value.length}"${value}`;
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value === 'function') return this.identity(value);
    if (typeof value === 'symbol') return `${String(value)}${this.symbols.get(value) ?? this.number(value)}`;
    if (value === 0) return 1 / value < 0 ? '-0' : '0';
    if (typeof value !== 'object' || value === null) return String(value);
    return isConstant(value) ? this.constant(value) : this.contents(value);
  }

  private contents(value: object): string {
    const parts: string[] = [];
    if (Array.isArray(value) && !isMatch(value)) {
      for (let at = 0; at < value.length; at++)
        parts.push(value[at] !== undefined || at in value ? this.of(value[at]) : 'hole');
      return `[${parts.join()}]`;
    }
    if (value instanceof Error)
      return hasSecrets(value) ? this.identity(value) : `E${this.of(contentsOf(value))}`;
    let tag = '';
    if (value instanceof Map) {
      tag = 'M';
      for (const [key, entry] of value) parts.push(`${this.of(key)}:${this.of(entry)}`);
    } else if (value instanceof Set) {
      tag = 'S';
      for (const item of value) parts.push(this.of(item));
    } else if (isRecord(value) || isConstant(value) || Array.isArray(value)) {
      for (const key in value) parts.push(`${key.length}"${key}:${this.of(value[key as keyof object])}`);
    } else
      return isBinary(value) ? `${value.constructor.name}(${bytesOf(value).join()})` : this.identity(value);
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

  private number(symbol: symbol): number {
    this.symbols.set(symbol, this.identities);
    return this.identities++;
  }

  private identity(value: object): string {
    let key = this.shared.get(value);
    if (key === undefined) this.shared.set(value, (key = `#${this.identities++}`));
    return key;
  }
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

  /** An item that has changed since it was interned, given what its key begins with. */
  changed(keyOf: (item: T) => string): T | undefined {
    for (const [key, item] of this.byKey) if (!key.startsWith(keyOf(item))) return item;
    return undefined;
  }
}
