/**
 * A project may have any version of Zod, and versions do not run each other's schemas alike. So a schema of another
 * version judges its own values, behind one of ours that only describes it.
 */
import { z } from 'zod';
import { InputError } from '../errors.ts';
import { isZod3, MOST_REPEATS, zod3Issue, type Zod3Issue, zod3Shape } from './zod3.ts';

/** A schema of any version of Zod. */
export type AnyZod<Output = unknown, Input = unknown> =
  | { readonly _zod: { readonly output: Output; readonly input: Input } }
  | { readonly _output: Output; readonly _input: Input };

export type Adopted<Schema> = Schema extends { readonly _zod: { output: infer Output; input: infer Input } }
  ? z.ZodType<Output, Input>
  : Schema extends { readonly _output: infer Output; readonly _input: infer Input }
    ? z.ZodType<Output, Input>
    : never;

type Shape = z.core.JSONSchema.JSONSchema;

interface Judge {
  safeParse(value: unknown): { data?: unknown; error?: { issues: readonly Zod3Issue[] } };
}

const ADVICE = "take z from swapmeet, which has Zod 4: import { z } from 'swapmeet'";
/** Where the definitions of both versions keep the schemas inside them. */
const PARTS =
  'innerType schema type element in out left right keyType valueType catchall rest items options'.split(' ');
/** A lazy schema can make new ones without end. */
const MOST_PARTS = 1000;

const isZod4 = (value: unknown): value is z.core.$ZodType =>
  typeof value === 'object' && value !== null && '_zod' in value;
const isSchema = (value: unknown): boolean => isZod3(value) || isZod4(value);

function partsOf(schema: unknown): unknown[] {
  const def: object = isZod4(schema) ? schema._zod.def : isZod3(schema) ? schema._def : {};
  const { shape = {} } = def as { shape?: object | (() => object) };
  // The getters of a recursive shape may name what is not defined yet.
  const fields = Object.getOwnPropertyDescriptors(typeof shape === 'function' ? shape() : shape);
  const deferred = isZod3(schema) && schema._def.getter?.();
  return [
    deferred,
    ...PARTS.map((key) => Reflect.get(def, key)),
    ...Object.values(fields).map(({ value }) => value),
  ]
    .flat()
    .filter(isSchema);
}

function mixesVersions(schema: unknown): boolean {
  const all = new Set([schema]);
  for (const each of all) if (all.size < MOST_PARTS) for (const part of partsOf(each)) all.add(part);
  return [...all].some((each) => isZod3(each) !== isZod3(schema));
}

/** Each copy of Zod before 4.2 keeps descriptions in a registry of its own. */
class Descriptions extends z.core.$ZodRegistry<z.core.GlobalMeta> {
  override get<S extends z.core.$ZodType>(schema: S): z.core.GlobalMeta | undefined {
    return (schema as { meta?(): z.core.GlobalMeta }).meta?.() ?? z.globalRegistry.get(schema);
  }
}

/** A reference would point astray inside a scenario's schema. */
function withoutReferences(root: Shape): Shape {
  const visit = (value: unknown, open: readonly string[]): unknown => {
    if (Array.isArray(value)) return value.map((item) => visit(item, open));
    if (typeof value !== 'object' || value === null) return value;
    const { $ref, $defs: _definitions, $schema: _dialect, ...rest } = value as Shape;
    const own = Object.fromEntries(
      Object.entries(rest).map(([key, inner]) => [key, key === 'default' ? inner : visit(inner, open)]),
    );
    if (typeof $ref !== 'string' || open.length - new Set(open).size >= MOST_REPEATS) return own;
    const target = $ref === '#' ? root : root.$defs?.[$ref.slice('#/$defs/'.length)];
    return { ...(visit(target, [...open, $ref]) as Shape), ...own };
  };
  // Ours would take an id as its own, and refuse a second parameter that has it.
  const { id: _id, ...shape } = visit(root, []) as Shape;
  return shape;
}

function zod4Shape(schema: z.core.$ZodType): Shape {
  const metadata = new Descriptions();
  return withoutReferences(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any', metadata }));
}

function behindOurs(schema: unknown, shape: Shape): z.ZodType {
  const judge = schema as Judge;
  const parse = (input: unknown, issues: z.core.$ZodRawIssue[]): unknown => {
    const { data, error } = judge.safeParse(input);
    for (const issue of error?.issues ?? [])
      issues.push({ ...(isZod3(schema) ? zod3Issue(issue) : issue), input } as z.core.$ZodRawIssue);
    return data;
  };
  // A transform is asked about a missing key too, so the schema can give its default.
  const ours = judge.safeParse(undefined).error
    ? z.unknown().check((payload) => void (payload.value = parse(payload.value, payload.issues)))
    : z.transform((input, { issues }) => parse(input, issues));
  return ours.meta(shape as z.core.GlobalMeta);
}

/** The schema as one of our own Zod. `place` names it in a refusal. */
export function adopted(schema: unknown, place: string): z.ZodType {
  if (!isSchema(schema))
    throw new InputError(`${place}: expected a Zod schema, such as z.number().default(1)`);
  if (mixesVersions(schema)) {
    throw new InputError(
      `${place}: a schema of Zod 3 and one of Zod 4, such as duration(), cannot hold each other; ${ADVICE}`,
    );
  }
  if (isZod3(schema)) return behindOurs(schema, zod3Shape(schema));
  const ours = schema as z.ZodType;
  return ours._zod.version.minor === z.core.version.minor ? ours : behindOurs(ours, zod4Shape(ours));
}

export function adoptedShape(parameters: object, scenario: string): z.ZodRawShape {
  if (isSchema(parameters))
    throw new InputError(`${scenario}: parameters takes a schema for each name; leave out the z.object()`);
  return Object.fromEntries(
    Object.entries(parameters).map(([key, schema]) => [key, adopted(schema, `${scenario}.${key}`)]),
  );
}

/** What to add to an error that comes of writing Zod 4 where these `libraries`, as in `zod@3.25.0`, are installed. */
export function adviceOnZod(error: unknown, libraries: Iterable<string>): string {
  const old = [...libraries].find((library) => library.startsWith('zod@3.'));
  const lacking = /is not a function|properties of undefined/;
  return old && error instanceof TypeError && lacking.test(error.message)
    ? `\nThe project has ${old}. If the file is written for a later one, ${ADVICE}`
    : '';
}
