/** JSON for plain data. What JSON cannot hold goes in an array that starts with a tag. */
import { bytesOf, isBinary, type Binary } from './data.ts';

const views = {
  ...{ Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array },
  ...{ Float32Array, Float64Array, BigInt64Array, BigUint64Array, DataView },
};

function wrapBinary(value: Binary): unknown[] {
  if (value instanceof Date) return ['$date', value.toJSON()];
  const [kind] = Object.entries(views).find(([, view]) => value instanceof view) ?? ['ArrayBuffer'];
  return ['$bytes', kind, ...bytesOf(value)];
}

function unwrapBytes([kind, ...bytes]: unknown[]): Binary {
  const { buffer } = Uint8Array.from(bytes as number[]);
  const [, view] =
    Object.entries<new (buffer: ArrayBuffer) => Binary>(views).find(([name]) => name === kind) ?? [];
  return view ? new view(buffer) : buffer;
}

const unwrappers: Readonly<Record<string, (items: unknown[]) => unknown>> = {
  $number: ([text]) => Number(text),
  $bigint: ([text]) => BigInt(String(text)),
  $date: ([text]) => new Date(String(text)),
  $error: ([name, message, fields]) =>
    Object.assign(new Error(String(message)), name === 'Error' ? {} : { name }, fields),
  $bytes: unwrapBytes,
  $map: (items) => new Map(items as [unknown, unknown][]),
  $set: (items) => new Set(items),
  $array: (items) => items,
};

const isTag = (value: unknown): value is string =>
  typeof value === 'string' && Object.hasOwn(unwrappers, value);

function wrap(value: unknown): unknown {
  if (Object.is(value, -0)) return ['$number', '-0'];
  if (typeof value === 'number' && !Number.isFinite(value)) return ['$number', String(value)];
  if (typeof value === 'bigint') return ['$bigint', String(value)];
  if (typeof value !== 'object' || value === null) return value;
  if (isBinary(value)) return wrapBinary(value);
  if (value instanceof Error) return ['$error', value.name, value.message, wrap({ ...value })];
  if (value instanceof Map) return ['$map', ...[...value].map(wrap)];
  if (value instanceof Set) return ['$set', ...[...value].map(wrap)];
  if (Array.isArray(value)) return [...(isTag(value[0]) ? ['$array'] : []), ...value.map(wrap)];
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, wrap(field)]));
}

function unwrap(_key: string, value: unknown): unknown {
  return Array.isArray(value) && isTag(value[0]) ? unwrappers[value[0]]?.(value.slice(1)) : value;
}

export const toJson = (value: unknown): string => JSON.stringify(wrap(value));
export const fromJson = (text: string): unknown => JSON.parse(text, unwrap);

/** How to write a character within a JSON string, so that splitting the text at it spares the string. */
export const escaped = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
