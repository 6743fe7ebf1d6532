/** Reads schemas and issues of Zod 3, which has no JSON Schema of its own, in the terms of Zod 4. */
import type { z } from 'zod';

type Shape = z.core.JSONSchema.JSONSchema;
type Reader = (schema: Zod3Schema) => Shape;

/** How deep a schema that holds itself is described. */
export const MOST_REPEATS = 3;

interface Check {
  readonly kind: string;
  readonly value?: number;
  readonly inclusive?: boolean;
  readonly regex?: RegExp;
}

export interface Zod3Schema {
  readonly _def: Definition;
  isOptional(): boolean;
}

/** Each `typeName` has only some of these. */
interface Definition extends Record<
  'innerType' | 'schema' | 'in' | 'type' | 'valueType' | 'left' | 'right' | 'catchall',
  Zod3Schema
> {
  readonly typeName: string;
  readonly description?: string;
  readonly checks: readonly Check[];
  readonly value: string | number | boolean | null;
  readonly values: Readonly<Record<string, string | number>>;
  readonly options: readonly Zod3Schema[];
  readonly items: readonly Zod3Schema[];
  readonly rest: Zod3Schema | null;
  readonly unknownKeys: string;
  readonly effect: { readonly type: string };
  readonly minLength: { readonly value: number } | null;
  readonly maxLength: { readonly value: number } | null;
  readonly exactLength: { readonly value: number } | null;
  shape(): Readonly<Record<string, Zod3Schema>>;
  defaultValue(): unknown;
  getter?(): Zod3Schema;
}

export interface Zod3Issue {
  readonly code: string;
  readonly path: readonly PropertyKey[];
  readonly message: string;
  readonly expected?: unknown;
  readonly options?: readonly unknown[];
  readonly unionErrors?: readonly { readonly issues: readonly Zod3Issue[] }[];
}

export function isZod3(value: unknown): value is Zod3Schema {
  return typeof (value as Partial<Zod3Schema> | null | undefined)?._def?.typeName === 'string';
}

function numberShape(checks: readonly Check[]): Shape {
  const shape: Shape = { type: 'number' };
  for (const { kind, value, inclusive } of checks) {
    if (kind === 'int') shape.type = 'integer';
    if (kind === 'min') shape[inclusive ? 'minimum' : 'exclusiveMinimum'] = value;
    if (kind === 'max') shape[inclusive ? 'maximum' : 'exclusiveMaximum'] = value;
    if (kind === 'multipleOf') shape.multipleOf = value;
  }
  return shape;
}

function textShape(checks: readonly Check[]): Shape {
  const shape: Shape = { type: 'string' };
  for (const { kind, value, regex } of checks) {
    if (kind === 'min' || kind === 'length') shape.minLength = value;
    if (kind === 'max' || kind === 'length') shape.maxLength = value;
    if (regex && !regex.flags) shape.pattern = regex.source;
  }
  return shape;
}

function choiceShape(choices: (string | number)[]): Shape {
  const type = (['string', 'number'] as const).find((kind) => choices.every((each) => typeof each === kind));
  return { ...(type && { type }), enum: choices };
}

function objectShape({ shape, unknownKeys, catchall }: Definition, inner: Reader): Shape {
  const fields = Object.entries(shape());
  const required = fields.filter(([, field]) => !field.isOptional()).map(([key]) => key);
  const hasCatchall = catchall._def.typeName !== 'ZodNever';
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map(([key, field]) => [key, inner(field)])),
    ...(required.length > 0 && { required }),
    ...(unknownKeys === 'strict' && { additionalProperties: false }),
    ...(hasCatchall && { additionalProperties: inner(catchall) }),
  };
}

function bareShape(def: Definition, inner: Reader): Shape {
  switch (def.typeName) {
    case 'ZodNumber':
      return numberShape(def.checks);
    case 'ZodString':
      return textShape(def.checks);
    case 'ZodBoolean':
      return { type: 'boolean' };
    case 'ZodNull':
      return { type: 'null' };
    case 'ZodLiteral':
      if (def.value === null) return { type: 'null' };
      if (!['string', 'number', 'boolean'].includes(typeof def.value)) return {};
      return { type: typeof def.value as 'string', const: def.value };
    case 'ZodEnum':
      return choiceShape(Object.values(def.values));
    case 'ZodNativeEnum':
      // A numeric enum of TypeScript also maps its numbers back to their names.
      return choiceShape(Object.values(def.values).filter((each) => typeof def.values[each] !== 'number'));
    case 'ZodArray': {
      const [least, most] = [def.exactLength ?? def.minLength, def.exactLength ?? def.maxLength];
      return {
        type: 'array',
        items: inner(def.type),
        ...(least && { minItems: least.value }),
        ...(most && { maxItems: most.value }),
      };
    }
    case 'ZodTuple':
      return {
        type: 'array',
        prefixItems: def.items.map(inner),
        ...(def.rest && { items: inner(def.rest) }),
      };
    case 'ZodObject':
      return objectShape(def, inner);
    case 'ZodRecord':
      return { type: 'object', additionalProperties: inner(def.valueType) };
    case 'ZodUnion':
    case 'ZodDiscriminatedUnion':
      return { anyOf: def.options.map(inner) };
    case 'ZodIntersection':
      return { allOf: [def.left, def.right].map(inner) };
    case 'ZodNullable':
      return { anyOf: [inner(def.innerType), { type: 'null' }] };
    case 'ZodDefault':
      return { ...inner(def.innerType), default: def.defaultValue() };
    case 'ZodOptional': {
      // In Zod 3, `optional` answers for a missing value before a default inside it can.
      const { default: _unused, ...shape } = inner(def.innerType);
      return shape;
    }
    case 'ZodCatch':
    case 'ZodReadonly':
      return inner(def.innerType);
    case 'ZodBranded':
      return inner(def.type);
    case 'ZodEffects':
      return inner(def.schema);
    case 'ZodPipeline':
      return inner(def.in);
    default:
      return {};
  }
}

/** What a user may write. It guides flags and editors; the schema itself still judges each value. */
export function zod3Shape({ _def: def }: Zod3Schema, repeats = MOST_REPEATS): Shape {
  const bare = def.getter
    ? repeats > 0 && zod3Shape(def.getter(), repeats - 1)
    : bareShape(def, (inner) => zod3Shape(inner, repeats));
  return { ...bare, ...(def.description !== undefined && { description: def.description }) };
}

/** `depth` is that of the union around the issue, since Zod 4 counts its path from there. */
export function zod3Issue(issue: Zod3Issue, depth = 0): object {
  const { code, expected, options, unionErrors } = issue;
  const common = { ...issue, path: issue.path.slice(depth) };
  if (options) return { ...common, code: 'invalid_value', values: options };
  if (code === 'invalid_literal') return { ...common, code: 'invalid_value', values: [expected] };
  if (expected === 'integer') return { ...common, expected: 'int' };
  if (!unionErrors) return common;
  const errors = unionErrors.map(({ issues }) => issues.map((each) => zod3Issue(each, issue.path.length)));
  return { ...common, errors };
}
