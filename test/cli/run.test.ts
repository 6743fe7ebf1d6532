import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { version } from '../../src/version.ts';
import { swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';
import { toyCatalog } from './catalog.ts';

const run = (line: string, ...more: string[]) => swapmeet(['run', ...line.split(' '), ...more], toyCatalog);

describe('parameters', () => {
  test.each([
    ['toy --set replication=false', { replication: false }],
    ['toy --no-replication', { replication: false }],
    ['toy --replication false', { replication: false }],
    ['--per-client toy', { perClient: true }],
    ['toy --per-client=false', { perClient: false }],
    ['--page-size 8192 toy', { pageSize: 8192 }],
    ['toy --set page-size=1e3 --set think=1.5s', { pageSize: 1000, think: 1.5e6 }],
    ['toy --think 0', { think: 0 }],
    ['toy --set label=007', { label: '007' }],
    ['toy --label true', { label: 'true' }],
    ['toy --set label=a=b,c', { label: 'a=b,c' }],
    ['toy --label -', { label: '-' }],
    ['toy --sizes -1,2', { sizes: [-1, 2] }],
    ['toy --sizes [3]', { sizes: [3] }],
    ['toy --set workload.pages=7', { workload: { kind: 'zipf', pages: 7, exponent: 2 } }],
    ['toy --set workload.kind=loop', { workload: { kind: 'loop', pages: 10, references: 20 } }],
    ['toy --set nodes.0.frames=5 --set nodes[1].frames=6', { nodes: [{ frames: 5 }, { frames: 6 }] }],
    ['toy --nodes [{"frames":1,"trace":007}]', { nodes: [{ frames: 1, trace: '007' }] }],
  ])('%s', async (line, expected) => {
    const { json, stderr } = await run(line, '--json');
    expect(stderr).toBe('');
    expect(json().got).toMatchObject(expected);
  });

  test.each([
    ['tyo', 'No scenario is named "tyo". Did you mean "toy"?'],
    ['constructor', 'No scenario is named "constructor"'],
    ['toy toy', 'Unexpected argument "toy"'],
    ['toy --page-sze 1', 'Did you mean "--page-size"?'],
    ['toy --jsno', 'Did you mean "--json"?'],
    ['toy -x', 'Unknown option "-x"'],
    ['toy --page-size', '--page-size needs a value'],
    ['toy --page-size 0', 'toy.pageSize: expected at least 1, not 0'],
    ['toy --page-size 1.5', 'expected a whole number, not 1.5'],
    ['toy --set pageSize=', 'expected a number, not ""'],
    ['toy --set pagesize=1', 'unknown key. Did you mean "pageSize"?'],
    ['toy --set pageSize', 'Expected key=value'],
    ['toy --set pageSize.x=1', 'pageSize has no part named "x"'],
    ['toy --set __proto__.x=1', 'is not the name of a parameter'],
    ['toy --set nodes.9999999999.frames=1', 'the next free place in nodes is 0'],
    ['toy --set workload.kind=zip', 'Did you mean "zipf"?'],
    ['toy --policy gsm', 'Did you mean "gms"?'],
    ['toy --think 5', 'is not a duration'],
    ['toy --seed x', 'Give a whole number'],
    ['toy --executor slow', 'fast, reference'],
    ['toy --compare policy=gms,', 'has an empty value'],
    ['toy --compare policy=gms,nine', 'Did you mean "none"?'],
    ['toy --out a.doc', 'its name must end in'],
    ['toy --trace absent.txt', 'absent.txt: no such file'],
  ])('%s is bad input', async (line, message) => {
    const { status, stdout, stderr } = await run(line, '--json');
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect([status, stdout]).toEqual([2, '']);
  });
});

test('the JSON records what it takes to repeat the run', async () => {
  const first = (await swapmeet('run queueing --requests 300 --seed 4 --json'.split(' '))).json();
  expect(first).toMatchObject({ version, seed: 4, requests: 300, parameters: { clients: 60, think: '5ms' } });
  const { scenario, seed, parameters } = first;
  const at = folderWith({ 'again.json': JSON.stringify({ scenario, seed, parameters }) });
  const again = await swapmeet(['run', at('again.json'), '--executor', 'reference', '--json']);
  expect(again.json()).toEqual(first);
  expect((await swapmeet(['run', at('again.json'), '--seed', '5', '--json'])).json().digest).not.toBe(
    first.digest,
  );
});

test('--compare prints the notes once, above one table, and --out writes it', async () => {
  const at = folderWith();
  const { stdout } = await run('toy --compare pageSize=1,2 --out', at('a.csv'));
  expect(stdout).toMatch(/A note for people\.\n\nResult +1 +2\n/);
  expect(stdout.match(/A note/g)).toHaveLength(1);
  expect(readFileSync(at('a.csv'), 'utf8')).toContain(`noisyMicros,2,3,1,${version},1,`);
  const { runs } = (await run('toy --compare label="a,b",c --json')).json();
  expect(runs).toMatchObject([{ got: { label: 'a,b' } }, { got: { label: 'c' } }]);
});

test('bad input in the middle of a run is its message alone, after any warning', async () => {
  const { status, stderr } = await run('toy --fail input');
  expect(status).toBe(2);
  expect(stderr).toMatch(/^Warning: .* idler of a calls Math.random.*\na\.txt:7: a bad line\n$/);
});

test("a broken invariant exits with 1, and an actor's bug also shows where it was thrown", async () => {
  expect(await run('toy --fail invariant')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('all is well'),
  });
  expect(await run('toy --fail bug')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/a bug\n {2}actor a.*\n\s+at .*catalog\.ts/),
  });
});

test("users' text cannot steer the terminal", async () => {
  const outputs = [await run('toy --label \x1b[2J'), await run('toy --set \x1b[2J=1')];
  for (const { stdout, stderr } of outputs) {
    expect(stdout + stderr).toContain('\\u001b[2J');
    expect(stdout + stderr).not.toContain('\x1b');
  }
});

test.each([
  ['gms', 'crash n9', 'there is no host "n9"'],
  ['gms', 'idle n9', 'there is no actor "n9"'],
  ['gms', 'busy n1', 'n1 cannot turn busy'],
  ['placement', 'slow m0.cpu 2', 'm0.cpu cannot be slowed'],
  ['numa', 'loss 0.5', 'loss does not apply'],
  ['file-caching', 'crash nobody', 'there is no host "nobody"'],
])('in a timeline of %s, "%s" is refused with its line', async (scenario, fault, reason) => {
  const entries = `    - { at: 2s, do: delay 1ms }\n    - { at: 1s, do: ${fault} }\n`;
  const file = folderWith({ 'a.yaml': `scenario: ${scenario}\nparameters:\n  timeline:\n${entries}` })(
    'a.yaml',
  );
  const { status, stderr } = await swapmeet(['run', file]);
  expect(status).toBe(2);
  expect(stderr).toContain(`${file}:5: parameters.timeline.1: ${reason}`);
});

test('a single run has no label to mistake for its policy, and says when hosts are missing', async () => {
  const trace = folderWith({ 'ids.txt': '1\n2\n1\n' })('ids.txt');
  const { stdout } = await swapmeet(['run', '--trace', trace, '--policy', 'none', '--per-client']);
  expect(stdout).toMatch(/^Local hits/m);
  expect(stdout).toContain('the trace names no hosts');
});
