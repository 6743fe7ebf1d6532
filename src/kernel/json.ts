/** JSON for plain data. What JSON cannot hold goes in an array that starts with a tag. */

function wrap(value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return ['$number', String(value)];
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Map) return ['$map', ...[...value].map(wrap)];
  if (value instanceof Set) return ['$set', ...[...value].map(wrap)];
  if (Array.isArray(value)) return [...(isTag(value[0]) ? ['$array'] : []), ...value.map(wrap)];
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, wrap(field)]));
}

function isTag(value: unknown): boolean {
  return ['$number', '$map', '$set', '$array'].includes(value as string);
}

function unwrap(_key: string, value: unknown): unknown {
  if (!Array.isArray(value) || !isTag(value[0])) return value;
  const [tag, ...items] = value as unknown[];
  if (tag === '$map') return new Map(items as [unknown, unknown][]);
  return tag === '$set' ? new Set(items) : tag === '$number' ? Number(items[0]) : items;
}

export const toJson = (value: unknown): string => JSON.stringify(wrap(value));
export const fromJson = (text: string): unknown => JSON.parse(text, unwrap);

/** How to write a character within a JSON string, so that splitting the text at it spares the string. */
export const escaped = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
