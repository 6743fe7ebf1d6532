import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assign } from '../../src/scenario/assign.ts';
import { openScenario } from '../../src/scenario/load.ts';
import { parametersOf } from '../../src/scenario/parameters.ts';
import { toy, toyCatalog } from '../cli/catalog.ts';
import { swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';

const sample = `version: 1
scenario: toy
seed: 9
parameters:
  label: 1.10
  think: 2ms
  perClient: yes
  nodes:
    - &node { frames: 4, trace: traces/a.txt }
    - { <<: *node, frames: 5 }
  timeline:
    - at: 1s
      do: crash a
`;

async function read(file: string) {
  const { scenario, settings, seed, locate } = await openScenario(file, toyCatalog);
  return { seed, ...parametersOf(scenario, settings, locate) };
}

test.each([
  ['UTF-8', sample],
  ['a byte-order mark', `\ufeff${sample}`],
  ['quoted numbers', sample.replace(/(seed|frames): (\d)/g, '$1: "$2"')],
  ['CRLF', sample.replaceAll('\n', '\r\n')],
  ['CR', sample.replaceAll('\n', '\r')],
  ['UTF-16 LE', Buffer.from(`\ufeff${sample}`, 'utf16le')],
  ['UTF-16 BE without a mark', Buffer.from(sample, 'utf16le').swap16()],
])('a file in %s is read, with paths from its own folder', async (_, content) => {
  const at = folderWith({ 'sub/a.yaml': content });
  const trace = at('sub/traces/a.txt');
  expect(await read(at('sub/a.yaml'))).toMatchObject({
    seed: 9,
    label: '1.10',
    think: 2000,
    perClient: true,
    nodes: [4, 5].map((frames) => ({ frames, trace })),
    timeline: [{ atMicros: 1e6, fault: { kind: 'crash', host: 'a' } }],
  });
});

test('a script may export the same data', async () => {
  const at = folderWith({ 'a.mjs': `export default { scenario: 'toy', parameters: { trace: 'a.txt' } };` });
  expect(await read(at('a.mjs'))).toMatchObject({ trace: at('a.txt') });
});

const laughs = Array.from({ length: 9 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]`).join(
  '\n',
);

test.each([
  [sample.replace('think', 'thnik'), 'a.yaml:6: parameters.thnik: unknown key. Did you mean "think"?'],
  [
    sample.replace('frames: 5', 'frames: many'),
    'a.yaml:10: parameters.nodes.1.frames: expected a number, not "many"',
  ],
  [sample.replace('      do: crash a\n', ''), 'a.yaml:12: parameters.timeline.0.do: missing'],
  [sample.replace('toy', 'tyo'), 'a.yaml:2: scenario: No scenario is named "tyo". Did you mean "toy"?'],
  [sample.replace('seed', 'sede'), 'a.yaml:3: sede: unknown key. Did you mean "seed"?'],
  [sample.replace('version: 1', 'version: 2'), 'a.yaml:1: version: this swapmeet reads version 1, not 2'],
  [`${sample}policy: gms`, 'Parameters go under "parameters"'],
  [`${sample}seed: 3`, 'a.yaml:14: seed: this key is given twice'],
  [`${sample}---\n${sample}`, 'a.yaml:14: a second document'],
  [`${sample}  __proto__: { pageSize: 1 }`, 'a.yaml:14: __proto__: this cannot be a key'],
  [`${sample}  policy: !!js/function x`, 'a.yaml:14: Unresolved tag'],
  [
    '{\n"scenario": "toy",\n"parameters": {"pageSize": 0}}',
    'a.yaml:3: parameters.pageSize: expected at least 1',
  ],
  ['{"scenario": "toy", "parameters": {', 'a.yaml:1: '],
  ['', 'expected keys with values'],
  ['a: *b', 'no anchor is named b'],
  ['a: &a [*a]', 'nested more than 32 deep'],
  ['['.repeat(500_000), 'nested more than 32 deep'],
  ['- '.repeat(20_000), 'nested more than 32 deep'],
  [`a0: &a0 x\n${laughs}`, 'more than 200000 values'],
  [`a: &a x\nb: [${'*a, '.repeat(10_001)}]`, 'more than 10000 aliases'],
  ['#'.repeat(2 ** 20 + 1), 'at most 1 MiB'],
  [Buffer.from('scenario: caf\xe9', 'latin1'), 'a.yaml:1: not text in UTF-8'],
  [`// a remark\n${sample}`, 'a.yaml:1: expected "key: value"'],
])('bad file %#', async (content, message) => {
  const { status, stderr } = await swapmeet(['run', folderWith({ 'a.yaml': content })('a.yaml')], toyCatalog);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});

test("a flag overrides the file's value, and takes the blame for its own", async () => {
  const file = folderWith({ 'a.yaml': 'scenario: toy\nparameters: { pageSize: 0 }' })('a.yaml');
  const run = (size: string) => swapmeet(['run', file, '--page-size', size, '--json'], toyCatalog);
  expect((await run('3')).json().got.pageSize).toBe(3);
  expect((await run('-1')).stderr).toBe('toy.pageSize: expected at least 1, not -1\n');
});

const tokens = [
  ...'[]{}:,-?*&!|>#"\'\n\t\0 .=',
  '<<',
  '*node',
  ': ',
  'null',
  '.inf',
  '1e999',
  '__proto__',
  'toString',
  'nodes',
  '0',
];
const noise = fc.oneof(fc.constantFrom(...tokens), fc.string({ unit: 'binary', maxLength: 3 }));

test('a mutated file gives parameters or an error that names the file', async () => {
  const file = folderWith()('a.yaml');
  const json = JSON.stringify({
    scenario: 'toy',
    parameters: { nodes: [{ frames: 1 }], workload: { kind: 'sequential', pages: 2 } },
  });
  const edits = fc.array(fc.tuple(fc.nat(sample.length), fc.nat(8), noise), { minLength: 1, maxLength: 3 });
  const seen = { read: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(sample, json), edits, async (original, changes) => {
      writeFileSync(
        file,
        changes.reduce(
          (text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut),
          original,
        ),
      );
      const error = await read(file).then(
        () => undefined,
        (thrown) => thrown,
      );
      seen[error ? 'refused' : 'read']++;
      if (error) expect(error).toMatchObject({ name: 'InputError', message: expect.stringContaining(file) });
    }),
    { seed: 1, numRuns: 500 },
  );
  expect(Math.min(seen.read, seen.refused)).toBeGreaterThan(10);
});

test('any assignment gives parameters or an InputError', () => {
  const part = fc.constantFrom(
    'nodes',
    'workload',
    'sizes',
    'kind',
    'phases',
    'frames',
    'think',
    '0',
    '1',
    'length',
    'constructor',
  );
  const assignment = fc
    .tuple(fc.array(part, { minLength: 1, maxLength: 3 }), fc.array(noise, { maxLength: 4 }))
    .map(([key, value]) => `${key.join('.')}=${value.join('')}`);
  fc.assert(
    fc.property(fc.array(assignment, { maxLength: 3 }), (assignments) => {
      try {
        parametersOf(toy, assign(toy.schema, {}, assignments));
      } catch (error) {
        expect(error).toMatchObject({ name: 'InputError' });
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});
