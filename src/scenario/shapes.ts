import { z } from 'zod';
import { FILE_PATH_FORMAT } from './fields.ts';
import type { Settings } from './scenario.ts';

/** What a value may look like as a user writes it, in JSON Schema. */
export type Shape = z.core.JSONSchema.JSONSchema;
export type Path = readonly (string | number)[];

const shapes = new WeakMap<z.ZodType, Shape>();

/** Zod drops the default of a transform, as being its output. One that is stated as metadata is its input. */
function keepStatedDefault({
  zodSchema,
  jsonSchema,
}: {
  zodSchema: z.core.$ZodType;
  jsonSchema: Shape;
}): void {
  const stated = z.globalRegistry.get(zodSchema)?.default;
  if (stated !== undefined) jsonSchema.default ??= stated;
}

export function shapeOf(schema: z.ZodType): Shape {
  const shape =
    shapes.get(schema) ??
    z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any', override: keepStatedDefault });
  shapes.set(schema, shape);
  return shape;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const isShape = (value: unknown): value is Shape => isRecord(value);

export function childOf(value: unknown, key: string | number): unknown {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, key)
    ? (value as Record<string | number, unknown>)[key]
    : undefined;
}

/** A shape without its unions and references. */
function alternatives(shape: Shape, root: Shape): Shape[] {
  const target = shape.$ref?.split('/').slice(1).reduce<unknown>(childOf, root);
  const parts = isShape(target) ? [target] : (shape.anyOf ?? shape.oneOf ?? shape.allOf);
  if (!parts) return [shape];
  const { default: fallback, format } = shape;
  return parts
    .flatMap((part) => alternatives(part, root))
    .map((part) => ({
      ...part,
      ...(fallback !== undefined && { default: fallback }),
      ...(format !== undefined && { format }),
    }));
}

function inside(shape: Shape, key: string | number): unknown {
  if (shape.type !== 'array') return childOf(shape.properties, key) ?? shape.additionalProperties;
  return /^\d+$/.test(String(key)) ? (childOf(shape.prefixItems, key) ?? shape.items) : undefined;
}

/** Every form that the value at `path` may take. None if the schema has no such place. */
export function shapesAt(schema: z.ZodType, path: Path): Shape[] {
  const root = shapeOf(schema);
  return path.reduce(
    (found: Shape[], key) =>
      found
        .map((shape) => inside(shape, key))
        .filter(isShape)
        .flatMap((shape) => alternatives(shape, root)),
    alternatives(root, root),
  );
}

export function keysAt(schema: z.ZodType, path: Path): string[] {
  return [...new Set(shapesAt(schema, path).flatMap(({ properties = {} }) => Object.keys(properties)))];
}

/** The settings with every parameter's default filled in, as a user would write them. */
export function withDefaults(schema: z.ZodType, settings: Settings): Settings {
  return Object.fromEntries(
    Object.entries(shapeOf(schema).properties ?? {})
      .map(([key, shape]) => [key, key in settings ? settings[key] : childOf(shape, 'default')] as const)
      .filter(([, value]) => value !== undefined),
  );
}

/** A copy of the settings in which `change` has replaced each value that holds no others. */
export function mapLeaves(settings: Settings, change: (value: unknown, path: Path) => unknown): Settings {
  const visit = (value: unknown, path: Path): unknown => {
    if (Array.isArray(value)) return value.map((item, index) => visit(item, [...path, index]));
    const isPlain =
      isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value) as object);
    if (!isPlain) return change(value, path);
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, visit(item, [...path, key])]));
  };
  return visit(settings, []) as Settings;
}

/** A copy of the settings in which `change` has replaced each `filePath()` parameter. */
export function mapFiles(schema: z.ZodType, settings: Settings, change: (file: string) => string): Settings {
  return mapLeaves(settings, (value, path) =>
    typeof value === 'string' &&
    shapesAt(schema, path).some(({ format }) => format === FILE_PATH_FORMAT) &&
    !choicesAt(schema, path).includes(value)
      ? change(value)
      : value,
  );
}

/** The values of the settings' `filePath()` parameters. */
export function filesIn(schema: z.ZodType, settings: Settings): string[] {
  const files = new Set<string>();
  mapFiles(schema, settings, (file) => (files.add(file), file));
  return [...files];
}

/** The fixed values, as of an enum, that the schema offers at `path`. */
export function choicesAt(schema: z.ZodType, path: Path): unknown[] {
  return [...new Set(shapesAt(schema, path).flatMap((shape) => shape.enum ?? shape.const ?? []))];
}
