import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { z as zod3 } from 'zod-3';
import { z as lastZod3 } from 'zod-3.25';
import { z as firstZod4 } from 'zod-3.25/v4';
import { defineScenario, duration, InputError, memory, timeline, z as ours } from '../../src/index.ts';
import { assign } from '../../src/scenario/assign.ts';
import { parametersOf } from '../../src/scenario/parameters.ts';
import { shapeOf, withDefaults } from '../../src/scenario/shapes.ts';
import { start } from '../support/built.ts';
import { folderWith } from '../support/folder.ts';

const scenarioWith = (parameters) =>
  defineScenario({ name: 's', parameters, system: () => ({ actors: {} }) });

/** Written as every version of Zod reads it. */
const sampleIn = (z) =>
  scenarioWith({
    count: z.number().int().min(1).max(9).default(3).describe('How many'),
    label: z.string().min(1).optional(),
    mode: z.enum(['fast', 'slow']).default('fast'),
    lossy: z.boolean().default(false),
    sizes: z.array(z.number().positive()).max(3).default([1]),
    pair: z.tuple([z.string(), z.number()]).optional(),
    limit: z.number().nullable().default(null),
    weights: z.record(z.string(), z.number()).default({}),
    even: z
      .number()
      .refine((n) => n % 2 === 0, 'must be even')
      .default(2),
    twice: z
      .number()
      .default(4)
      .transform((n) => 2 * n),
    filled: z
      .number()
      .optional()
      .transform((n) => n ?? 7),
    link: z
      .object({ hops: z.number().describe('Hops'), name: z.string().default('a') })
      .strict()
      .optional(),
    either: z.union([z.literal('all'), z.object({ some: z.number() })]).default('all'),
    load: z
      .discriminatedUnion('kind', [
        z.object({ kind: z.literal('loop'), pages: z.number() }),
        z.object({ kind: z.literal('zipf'), skew: z.number() }),
      ])
      .default({ kind: 'loop', pages: 5 }),
    frames: memory(z.number().int().min(1)).default(16),
    spare: memory(z.number().int().default(2)),
    delay: duration().prefault('2s'),
    timeline: timeline(),
  });

function outcome(scenario, assignments: string) {
  try {
    return parametersOf(scenario, assign(scenario.schema, {}, assignments.split(' ').filter(Boolean)));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message;
  }
}

describe.each([
  ['3.22', zod3],
  ['3.25', lastZod3],
  ['4 as 3.25 has it', firstZod4],
])('parameters in Zod %s', (_version, z) => {
  const [theirs, own] = [z, ours].map(sampleIn);

  test.each([
    '',
    'count=5 label=007 mode=slow lossy=yes sizes=1,2.5 pair=1,2 limit=4 weights.a=2 even=6 twice=5 filled=1',
    'link.hops=2 either.some=1 load.pages=9 frames=1MiB spare=8KiB delay=5ms',
    'load.kind=zipf load.skew=0.5',
  ])('read "%s" as ours do', (flags) => {
    expect(outcome(theirs, flags)).toBeTypeOf('object');
    expect(outcome(theirs, flags)).toEqual(outcome(own, flags));
  });

  test.each(
    'count=0 count=10 count=1.5 count=many cuont=1 mode=fsat sizes=1,0 even=3 link.name=b link={hops:1,nmae:b} either.some=x either=none frames=0 frames=big'
      .replace(/:/g, ':\t')
      .split(' '),
  )('refuse %s as ours do', (flag) => {
    expect(outcome(theirs, flag)).toMatch(/^s\./);
    expect(outcome(theirs, flag)).toBe(outcome(own, flag));
  });

  test('keep their defaults, bounds and descriptions', () => {
    expect(withDefaults(theirs.schema, {})).toMatchObject(withDefaults(own.schema, {}));
    const { properties, required } = shapeOf(theirs.schema);
    expect(properties.count).toEqual(shapeOf(own.schema).properties.count);
    expect(properties.link.properties.hops).toEqual({ type: 'number', description: 'Hops' });
    expect(required).toBeUndefined();
  });

  test('may be required', () => {
    const scenario = scenarioWith({ n: z.number() });
    expect(shapeOf(scenario.schema).required).toEqual(['n']);
    expect(outcome(scenario, '')).toBe('s.n: missing; give a number');
  });

  test('give what their own version gives, where versions differ', () => {
    const odd = {
      a: z.number().default(1).optional(),
      b: z.string().transform(Number).default('5'),
      c: z.any(),
    };
    expect(outcome(scenarioWith(odd), '')).toEqual(z.object(odd).parse({}));
  });

  test('may refer to themselves', () => {
    const tree = z.object({ n: z.number(), kids: z.array(z.lazy(() => tree)).default([]) });
    const scenario = scenarioWith({ tree });
    expect(outcome(scenario, 'tree.n=1 tree.kids.0.n=2')).toEqual({
      tree: { n: 1, kids: [{ n: 2, kids: [] }] },
    });
    expect(JSON.stringify(shapeOf(scenario.schema))).not.toContain('$ref');
  });
});

test('an older Zod 4 holds our fields', () => {
  const waits = firstZod4.array(
    firstZod4.object({ wait: duration().prefault('1ms'), frames: memory(ours.int()) }),
  );
  expect(outcome(scenarioWith({ waits }), 'waits.0.frames=8KiB')).toEqual({
    waits: [{ wait: 1000, frames: 2 }],
  });
});

test.each([
  (z) => z.array(duration()),
  (z) => z.object({ link: z.object({ delay: duration() }) }).optional(),
  (z) => duration().or(z.literal('never')),
])('Zod 3 and our fields do not nest, and with our z they do: %s', (nested) => {
  expect(() => scenarioWith({ p: nested(zod3) })).toThrow(/^s\.p: .*import \{ z \} from 'swapmeet'$/);
  expect(shapeOf(scenarioWith({ p: nested(ours) }).schema).properties).toHaveProperty('p');
});

test('what is not a schema for each name is refused', () => {
  expect(() => scenarioWith({ count: 3 })).toThrow('s.count: expected a Zod schema');
  expect(() => scenarioWith(zod3.object({}))).toThrow('leave out the z.object()');
});

test('a file that writes Zod 4 beside Zod 3 is told where to get it, and then runs', async () => {
  const source = (from: string) => `import { z } from '${from}';
    import { defineScenario } from 'swapmeet';
    export default defineScenario({
      name: 's',
      parameters: { count: z.int().default(3) },
      system: ({ count }) => ({ actors: {}, result: () => ({ count }) }),
    });`;
  const at = folderWith({ 'before.ts': source('zod'), 'after.ts': source('swapmeet') });
  cpSync(fileURLToPath(new URL('../../node_modules/zod-3', import.meta.url)), at('node_modules/zod'), {
    recursive: true,
  });
  const [before, after] = await Promise.all(
    ['before.ts', 'after.ts'].map((file) => start(['run', file, '--json'], at()).ended),
  );
  expect(before.status).toBe(2);
  expect(before.stderr).toMatch(/zod@3\.22\.4.*import \{ z \} from 'swapmeet'/);
  expect(after.json()).toMatchObject({ count: 3 });
});
