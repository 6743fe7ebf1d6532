import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changesBetween, describeChange } from '../../src/stepper/changes.ts';
import { contextRows, valueAt } from '../../src/stepper/context-tree.ts';
import { preview } from '../../src/kernel/values.ts';

const described = (before: unknown, after: unknown) => changesBetween(before, after).map(describeChange);

test('changes see into lists, sets and the order of maps', () => {
  expect(described({ queue: [1, 2, 3] }, { queue: [2, 3] })).toEqual(['- queue[0]: 1']);
  expect(described({ seen: new Set([{ a: 1 }]) }, { seen: new Set([{ a: 1 }, 'b']) })).toEqual([
    '+ seen: "b"',
  ]);
  expect(
    described(
      {
        lru: new Map([
          [1, 0],
          [2, 0],
        ]),
      },
      {
        lru: new Map([
          [2, 0],
          [1, 0],
        ]),
      },
    ),
  ).toEqual(['~ lru: reordered']);
  expect(described({ 'a b': { age: NaN, at: 1 } }, { 'a b': { age: NaN, at: Infinity } })).toEqual([
    '~ ["a b"].at: 1 → Infinity',
  ]);
  expect(described({ keys: new Map([[1, 0]]) }, { keys: new Map([['1', 0]]) })).toEqual([
    '- keys[1]: 0',
    '+ keys["1"]: 0',
  ]);
});

test('a copy has no changes, and a different value has some', () => {
  fc.assert(
    fc.property(fc.jsonValue(), fc.jsonValue(), (a, b) => {
      expect(changesBetween(a, structuredClone(a))).toEqual([]);
      if (JSON.stringify(a)?.length !== JSON.stringify(b)?.length)
        expect(changesBetween(a, b)).not.toEqual([]);
    }),
    { seed: 1 },
  );
});

test('a large context is shown a page at a time, and every entry can be reached', () => {
  const context = { frames: new Map(Array.from({ length: 8192 }, (_, page) => [page, { age: Infinity }])) };
  expect(preview(context.frames)).toMatch(/^Map \{0 → \{age: Infinity\}, .{0,60}… 81\d\d more\}$/);
  expect(contextRows(context, new Map())).toMatchObject([{ path: 'frames', size: 8192 }]);
  const rows = contextRows(
    context,
    new Map([
      ['frames', 8160],
      ['frames[8191]', 0],
    ]),
  );
  expect(rows).toHaveLength(34);
  expect(rows.at(-1)).toEqual({ path: 'frames[8191].age', depth: 2, key: 'age', text: 'Infinity' });
  expect(valueAt(context, 'frames[8191].age')).toBe(Infinity);
  expect(() => valueAt(context, 'frame')).toThrow('nothing at frame');
});
