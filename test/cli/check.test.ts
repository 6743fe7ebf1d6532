import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { swapmeet } from '../support/cli.ts';

const folder = mkdtempSync(join(tmpdir(), 'swapmeet-check-'));
afterAll(() => rmSync(folder, { recursive: true }));
const broken = 'specs/broken/commit-on-majority.ts';

test('a search prints its states', async () => {
  const { status, json } = await swapmeet([
    'check',
    'ping-pong',
    '--exhaustive',
    '--set',
    'lossy=false',
    '--max',
    '5',
    '--json',
  ]);
  expect([status, json()]).toMatchObject([0, { ok: true, complete: true, states: 11 }]);
});

test('a search out of budget exits with 3', async () => {
  const { status, stdout } = await swapmeet([
    'check',
    'two-phase-commit',
    '--exhaustive',
    '--max-states',
    '100',
  ]);
  expect(status).toBe(3);
  expect(stdout).toMatch(/incomplete, out of states[^]*field prepared of coordinator/);
});

test('a counterexample is saved, replayed, and refused once it is stale', async () => {
  const out = join(folder, 'new', 'run.json');
  const checked = await swapmeet(['check', broken, '--out', out]);
  const replayed = await swapmeet(['replay', out]);
  expect([checked.status, replayed.status]).toEqual([1, 1]);
  expect(replayed.stdout.split('\n').slice(1)).toEqual(checked.stdout.split('\n').slice(1));
  expect(await swapmeet(['replay', out, '--scenario', 'two-phase-commit'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('has changed'),
  });
  const run = JSON.parse(readFileSync(out, 'utf8'));
  const start = {
    ...run,
    violation: undefined,
    moves: run.moves.slice(0, 3),
    fingerprints: run.fingerprints.slice(0, 3),
  };
  writeFileSync(out, JSON.stringify(start));
  expect((await swapmeet(['replay', out, '--json'])).json()).toMatchObject({ ok: true, steps: 3 });
});

test('the outcome does not depend on the number of threads', async () => {
  const on = (workers: string) =>
    swapmeet(['check', 'two-phase-commit', '--runs', '420', '--seed', '9', '--json', '--workers', workers]);
  const alone = (await on('1')).json();
  expect(alone).toMatchObject({ ok: true, runs: 420 });
  expect((await on('2')).json()).toEqual(alone);
});

test.each(['1', '2'])(
  '--max-time alone goes on until then, and --runs repeats it (%s threads)',
  async (workers) => {
    const words = ['check', 'two-phase-commit', '--json', '--workers'];
    // Threads must have started within the time.
    const millis = workers === '1' ? 500 : 2000;
    const began = performance.now();
    const timed = await swapmeet([...words, workers, '--max-time', `${millis}ms`]);
    expect(performance.now() - began).toBeGreaterThan(millis);
    expect(timed.json()).toMatchObject({ complete: true });
    const repeated = await swapmeet([...words, '1', '--runs', `${timed.json().runs}`]);
    expect([repeated.status, repeated.json()]).toEqual([timed.status, timed.json()]);
  },
);

test('a campaign that the boundary cuts short exits with 3, and one that only ends there passes', async () => {
  const short = await swapmeet('check ping-pong --max 0 --no-lossy --runs 100'.split(' '));
  expect(short.status).toBe(3);
  expect(short.stdout).toMatch(/incomplete, cut short by the boundary[^]*Widen explore.boundary/);
  expect((await swapmeet('check ping-pong --runs 100'.split(' '))).status).toBe(0);
});

test('searches of drawn settings exit with 3 unless all are completed', async () => {
  const { status, stdout } = await swapmeet(
    'check two-phase-commit --exhaustive --runs 9 --max-states 300'.split(' '),
  );
  expect(status).toBe(3);
  expect(stdout).toMatch(
    /incomplete, out of states \(3 of 5 settings completed[^]*out of states: {"managers":4}/,
  );
});

test.each([
  [['check', 'ping-pong', '--symmetry'], 'only to an exhaustive search'],
  [['check', 'ping-pong', '--exhaustive', '--redis', 'redis://127.0.0.1:1'], 'only to generated runs'],
  [['check', 'ping-pong', '--max-time', '5'], 'not a duration'],
  [['check', 'ping-pong', '--out', folder], 'it is a folder'],
  [['replay', join(folder, 'missing.json')], 'no such file'],
  [['replay', 'package.json'], 'not a saved run'],
])('bad input exits with 2 (%#)', async (words, message) => {
  expect(await swapmeet(words)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
