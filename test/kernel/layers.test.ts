import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';

const kernel = join(import.meta.dirname, '../../src/kernel');

/** By file, those of the project that it imports, if only for a type. */
const imports = new Map(
  readdirSync(kernel, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => {
      const paths = readFileSync(join(kernel, name), 'utf8').matchAll(/(?:from |import\()'(\.[^']+)'/g);
      return [name, [...paths].map(([, path]) => relative(kernel, join(kernel, dirname(name), path)))];
    }),
);

test('the kernel imports nothing of the rest but its errors', () => {
  const outside = [...imports.values()].flat().filter((path) => !imports.has(path));
  expect(new Set(outside)).toEqual(new Set([join('..', 'errors.ts')]));
});

test('it can be read from the bottom up', () => {
  const unread = new Map(imports);
  for (let before = Infinity; unread.size < before;) {
    before = unread.size;
    for (const [name, needed] of unread) if (!needed.some((path) => unread.has(path))) unread.delete(name);
  }
  expect([...unread.keys()]).toEqual([]);
});
