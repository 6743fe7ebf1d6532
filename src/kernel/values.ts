/** Shows the plain data of contexts and events, which JSON would garble: Map, Set, Infinity, undefined. */
import { Addressed, bytesOf, isBinary } from './data.ts';

/** A Date, an error or a reference to an actor is shown whole, as a number is. */
export const isContainer = (value: unknown): value is object =>
  typeof value === 'object' &&
  value !== null &&
  !(value instanceof Date) &&
  !(value instanceof Error) &&
  !(value instanceof Addressed);

/** The items of an array or a typed array, or the bytes of a buffer. */
function itemsOf(value: object): Pick<unknown[], 'length' | 'entries'> | undefined {
  if (Array.isArray(value)) return value;
  if (!isBinary(value)) return undefined;
  return 'length' in value ? (value as Uint8Array) : bytesOf(value);
}

export function shorten(text: string, width: number): string {
  if (text.length <= width) return text;
  // A cut must not split a surrogate pair.
  return `${text.slice(0, width - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

export function sizeOf(value: object): number {
  if (value instanceof Map || value instanceof Set) return value.size;
  return (itemsOf(value) ?? Object.keys(value)).length;
}

/** The parts of a container, each with its key. A set's members are numbered. */
export function partsOf(value: object): Iterable<readonly [unknown, unknown]> {
  if (value instanceof Map) return value.entries();
  return (value instanceof Set ? [...value] : itemsOf(value))?.entries() ?? Object.entries(value);
}

/** A value on one line of about `width` characters. A container that is cut short says how large it is. */
export function preview(value: unknown, width = 60): string {
  if (typeof value === 'string') return JSON.stringify(shorten(value, Math.max(width, 24)));
  if (typeof value === 'function') return 'function';
  if (typeof value === 'bigint') return `${value}n`;
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  if (value instanceof Error)
    return `${value.name === 'Error' ? value.constructor.name : value.name}(${preview(value.message, width)})`;
  if (value instanceof Addressed) return value.address;
  if (!isContainer(value)) return Object.is(value, -0) ? '-0' : String(value);
  const listed = !!itemsOf(value) || value instanceof Set;
  const keyOf = (key: unknown): string =>
    listed ? '' : value instanceof Map ? `${preview(key, 20)} → ` : `${shorten(String(key), 40)}: `;
  const shown: string[] = [];
  let left = width - 4;
  for (const [key, part] of partsOf(value)) {
    if (left <= 0) break;
    const text = keyOf(key) + preview(part, left - 8);
    shown.push(text);
    left -= text.length + 2;
  }
  const hidden = sizeOf(value) - shown.length;
  if (hidden > 0) shown.push(shown.length > 0 ? `… ${hidden} more` : '…');
  const body = shown.join(', ');
  if (itemsOf(value)) return `${Array.isArray(value) ? '' : `${value.constructor.name} `}[${body}]`;
  return `${value instanceof Map ? 'Map ' : value instanceof Set ? 'Set ' : ''}{${body}}`;
}

/** How a part's key reads in a path: `.frames`, `[3]`, `["n1"]`. */
export function accessor(container: object, key: unknown): string {
  const isField = !(container instanceof Map) && typeof key === 'string' && /^[A-Za-z_$][\w$]*$/.test(key);
  return isField ? `.${key}` : `[${preview(key, 200)}]`;
}
