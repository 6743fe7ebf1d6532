import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { builtPath, DRIVER } from './build.ts';
import { listedMutants } from './listed.ts';
import { mutate, shuffle } from './mutant.ts';
import { mutantsOf } from './population.ts';
import { checkBuild } from './trial.ts';

const root = mkdtempSync(join(tmpdir(), 'swapmeet-mutation-'));
afterAll(() => rmSync(root, { recursive: true }));

function write(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

const file = 'actors/toy/toy.ts';
const source = `const chart = { go: { guard: 'isReady', target: 'b', actions: ['log', 'send'] } };
function step(up: boolean, a: number, b: number, name: string) {
  note(a, b, name);
  return up && a > 2;
}`;

function population(text: string) {
  write(join(root, file), text);
  return mutantsOf(root, [file]);
}

test('makes each kind of slip, blanks no name, and keeps identities under edits elsewhere', async () => {
  const mutants = await population(source);
  const texts = mutants.map((mutant) => mutate(source, mutant)).join('\n');
  for (const slip of [
    "{  target: 'b'",
    "[ 'send']",
    '{\n  ;',
    'note(b, a,',
    'return a > 2',
    'a > 3',
    'a >= 2',
  ])
    expect(texts).toContain(slip);
  expect(texts).not.toMatch(/note\(a, name|""|go: \{\}/);
  const ids = mutants.map(({ id }) => id);
  expect(new Set(ids).size).toBe(ids.length);

  const grown = await population(`const other = 2;\n${source}`);
  const order = (some: typeof mutants, seed: number) => shuffle(some, seed).map(({ id }) => id);
  expect(order(grown, 1).filter((id) => ids.includes(id))).toEqual(order(mutants, 1));
  expect(order(mutants, 2)).not.toEqual(order(mutants, 1));
});

test('a listed mutant must name exactly one place', () => {
  const listed = (find: string) =>
    listedMutants(
      JSON.stringify([{ name: 'slip', system: 'toy', file: 'toy/toy.ts', find, replace: '$&' }]),
      new Map([[file, Buffer.from(source)]]),
    );
  expect(mutate(source, listed('up && a')[0]!)).toContain('return $& > 2');
  expect(() => listed('down')).toThrow('slip: actors/toy/toy.ts does not contain "down"');
  expect(() => listed('number')).toThrow('more than once');
  expect(() => listedMutants('[{}]', new Map())).toThrow('Expected a JSON list');
});

test('a check that hangs is stopped', async () => {
  write(builtPath(root, DRIVER), 'for (;;);');
  expect(await checkBuild(root, 'toy', { patienceSeconds: 0.1 })).toMatchObject({ verdict: 'timeout' });
});
