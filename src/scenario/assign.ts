import type { z } from 'zod';
import { InputError } from '../errors.ts';
import { readDocument } from './document.ts';
import type { Settings } from './scenario.ts';
import { childOf, isRecord, keysAt, mapLeaves, type Path, type Shape, shapesAt } from './shapes.ts';
import { shown } from './suggest.ts';

const NUMBER = /^[+-]?(?:\d+(?:_\d+)*(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const MAX_KEY_PARTS = 32;

const camelCase = (word: string): string =>
  word.replace(/-([a-z\d])/g, (_, letter: string) => letter.toUpperCase());

/** Splits at the commas that stand outside brackets and double quotes. */
export function splitList(text: string): string[] {
  const items: string[] = [];
  let [start, depth, quoted] = [0, 0, false];
  for (const { 0: mark, index } of text.matchAll(/[[\]{}",]/g)) {
    if (mark === '"') quoted = !quoted;
    else if (quoted) continue;
    else if (mark !== ',') depth += '[{'.includes(mark) ? 1 : -1;
    else if (depth === 0) {
      items.push(text.slice(start, index));
      start = index + 1;
    }
  }
  return [...items, text.slice(start)].map((item) => item.trim().replace(/^"(.*)"$/, '$1'));
}

function allows(shapes: readonly Shape[], ...types: string[]): boolean {
  return shapes.some(({ type }) => type === undefined || [type].flat().some((own) => types.includes(own)));
}

/** Reads text as what the schema wants at `path`. What fits nothing stays text, for validation to refuse. */
export function typedValue(schema: z.ZodType, path: Path, text: string): unknown {
  const shapes = shapesAt(schema, path);
  const word = text.trim();
  if (shapes.some((shape) => shape.const === text || shape.enum?.includes(text))) return text;
  if (allows(shapes, 'number', 'integer') && NUMBER.test(word)) return Number(word.replaceAll('_', ''));
  if (allows(shapes, 'boolean') && /^(true|false|yes|no|on|off)$/i.test(word)) return /^(t|y|on)/i.test(word);
  if (allows(shapes, 'null') && word === 'null') return null;
  if (allows(shapes, 'array', 'object') && /^[[{]/.test(word)) {
    const document = readDocument(word, path.join('.'));
    const under = (inner: Path): string | undefined => document.textOf(inner.slice(path.length));
    return retyped(schema, document.value as Settings, under, path);
  }
  if (allows(shapes, 'string') || !allows(shapes, 'array')) return text;
  return word === '' ? [] : splitList(text).map((item, index) => typedValue(schema, [...path, index], item));
}

/** YAML guesses types from looks. This lets the schema decide where they disagree, as for `trace: 007`. */
export function retyped(
  schema: z.ZodType,
  settings: Settings,
  textOf: (path: Path) => string | undefined,
  base: Path = [],
): Settings {
  return mapLeaves(settings, (value, inner) => {
    const path = [...base, ...inner];
    const shapes = shapesAt(schema, path);
    const types = typeof value === 'number' ? ['number', 'integer'] : [typeof value];
    if (value === null || value === undefined || allows(shapes, ...types)) return value;
    if (!allows(shapes, 'string', 'number', 'integer', 'boolean')) return value;
    return typedValue(schema, path, textOf(path) ?? String(value));
  });
}

/** The place that a dotted key names. Parts may be in kebab case, and numbers index lists. */
export function pathOf(schema: z.ZodType, key: string): Path {
  const parts = key.replace(/\[(\d+)\]/g, '.$1').split('.');
  if (parts.length > MAX_KEY_PARTS || parts.some((part) => part === '' || part === '__proto__')) {
    throw new InputError(`${shown(key)} is not the name of a parameter`);
  }
  return parts.reduce((path: Path, part) => {
    const known = keysAt(schema, path);
    return [...path, !known.includes(part) && known.includes(camelCase(part)) ? camelCase(part) : part];
  }, []);
}

/** A copy of the settings with one value changed. What lies around it keeps its default. */
export function withValue(schema: z.ZodType, settings: Settings, path: Path, value: unknown): Settings {
  const place = (current: unknown, depth: number): unknown => {
    const key = path[depth];
    if (key === undefined) return value;
    const here = path.slice(0, depth);
    const shapes = shapesAt(schema, here);
    const start = current ?? shapes.find((shape) => shape.default !== undefined)?.default;
    const child = place(childOf(start, key), depth + 1);
    if (/^\d+$/.test(String(key)) && shapes.some(({ type }) => type === 'array')) {
      const items: unknown[] = Array.isArray(start) ? start : [];
      if (Number(key) <= items.length) return items.toSpliced(Number(key), 1, child);
      throw new InputError(`${path.join('.')}: the next free place in ${here.join('.')} is ${items.length}`);
    }
    if (start !== undefined && !isRecord(start) && shapes.length > 0) {
      if (!allows(shapes, 'object'))
        throw new InputError(`${here.join('.')} has no part named ${shown(key)}`);
    }
    // Choosing another kind of a union drops the keys that only the old kind had.
    const kind = shapes.find(({ properties }) => childOf(childOf(properties, key), 'const') === child);
    const changesKind = kind && ![undefined, child].includes(childOf(start, key));
    const kept = Object.entries(isRecord(start) ? start : {}).filter(
      ([name]) => !changesKind || childOf(kind.properties, name),
    );
    return { ...Object.fromEntries(kept), [key]: child };
  };
  return place(settings, 0) as Settings;
}

/** Parts `key=value` at its first equals sign. */
export function splitAssignment(text: string): [key: string, value: string] {
  const at = text.indexOf('=');
  if (at < 1) throw new InputError(`Expected key=value, not ${shown(text)}`);
  return [text.slice(0, at).trim(), text.slice(at + 1)];
}

/** Applies assignments such as `think=5ms` or `nodes.0.frames=200`, in order. */
export function assign(schema: z.ZodType, settings: Settings, assignments: readonly string[]): Settings {
  return assignments.map(splitAssignment).reduce((current, [key, text]) => {
    const path = pathOf(schema, key);
    return withValue(schema, current, path, typedValue(schema, path, text));
  }, settings);
}
