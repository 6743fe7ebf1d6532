import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { ProgressLine } from '../../src/cli/progress.ts';
import { Simulation } from '../../src/kernel/simulation.ts';
import { systemOf } from '../../src/scenario/run.ts';
import { catalog } from '../../specs/catalog.ts';
import { swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';
import { toyCatalog } from './catalog.ts';

const toy = (line: string, ...more: string[]) => swapmeet([...line.split(' '), ...more], toyCatalog);

test.each([
  ['--help', 0],
  ['--version', 0],
  ['sweep --help', 0],
  ['rnu', 2],
  ['list --jsno', 2],
  ['list nothing', 2],
  ['worker', 2],
  ['merge', 2],
  ['model', 2],
  ['model --clients 7 --routing 0.5,0.2', 2],
  ['curve', 2],
  ['curve a.txt', 2],
  ['reproduce paper-3', 2],
  ['reproduce --only figure-9', 2],
  ['sweep toy --shard 0/2', 2],
  ['sweep toy --vary pageSize=0,-1', 2],
  ['sweep toy --vary pagesize=1,2', 2],
  ['sweep toy --vary pageSize=1 --vary pageSize=2', 2],
  ['sweep toy --vary pageSize=1,2 --replications 60000', 2],
  ['sweep toy --vary pageSize=1,2 --along think', 2],
])('%s exits with %i', async (line, status) => {
  const result = await toy(line);
  expect(result.status).toBe(status);
  expect(status === 0 ? result.stderr : result.stdout).toBe('');
  expect(status === 0 ? result.stdout : result.stderr).not.toBe('');
});

test("curve counts the misses of Belady's string", async () => {
  const at = folderWith({ 'a.txt': [1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5].join('\n') });
  const { json } = await toy('curve --frames 3,4 --json --trace', at('a.txt'), '--out', at('a.csv'));
  expect(json()).toMatchObject({
    references: 12,
    distinctPages: 5,
    frames: [3, 4],
    lruMisses: [10, 8],
    optMisses: [7, 6],
  });
  expect(readFileSync(at('a.csv'), 'utf8')).toContain('Misses,4,8,');
  expect((await toy('curve --trace', at('a.txt'))).stdout).toContain(
    '12 records make 12 references to 5 pages',
  );
});

test('model solves the network', async () => {
  const { json } = await toy(
    'model --clients 1 --routing 0.75,0.25 --think 3ms --service 1ms --put-ratio 0 --exact --json',
  );
  expect(json().responseSeconds).toBeCloseTo(0.001, 9);
  expect(json().utilization).toEqual([expect.closeTo(0.1875, 9), expect.closeTo(0.0625, 9)]);
});

test('reproduce fails when a verdict has changed', async () => {
  const { status, json } = await toy('reproduce --workers 1 --json');
  expect(status).toBe(1);
  expect(json().claims).toMatchObject([
    { paper: 'paper-1', id: 'figure-1/c', published: 1, measured: 1, verdict: 'agrees' },
    { paper: 'paper-2', verdict: 'differs' },
  ]);
  expect((await toy('reproduce paper-1')).status).toBe(0);
});

test('list shows names, and for one name its parameters', async () => {
  expect((await toy('list')).stdout).toMatch(
    /toy +Gives its parameters back +pageSize,[^]*paper-2 +figure-1/,
  );
  expect((await toy('list toy')).stdout).toMatch(/pageSize +integer +10 +A size/);
  expect((await toy('list toy --json')).json().scenarios[0].parameters).toContainEqual(
    expect.objectContaining({ name: 'policy', takes: 'none, gms, global-lru', default: 'gms' }),
  );
});

test('the published schema accepts a sound file and refuses an unknown key', async () => {
  const schema = z.fromJSONSchema((await toy('schema')).json());
  const accepts = (parameters: object) =>
    schema.safeParse({ version: 1, scenario: 'toy', parameters }).success;
  expect(accepts({ think: '1s', nodes: [{ frames: 2 }] })).toBe(true);
  expect(accepts({ nodes: [{ frames: 2, frame: 2 }] })).toBe(false);
  expect(accepts({ policy: 'other' })).toBe(false);
});

test('progress estimates the time left from the runs of this sitting alone', () => {
  let [text, now] = ['', 0];
  const stream = { write: (more: string) => (text += more) };
  const progress = new ProgressLine({ catalogUrl: '', stdout: stream, stderr: stream }, 'runs', () => now);
  for (const done of [50, 51, 52, 100]) {
    progress.update(done, 100);
    now += 1000;
  }
  expect(text).toBe('50 of 100 runs\n51 of 100 runs, about 49 s left\n100 of 100 runs\n');
});

test.each([
  ['queueing', { requests: 500 }, /^\rmine: [\d,]+ events, [\d.]+ s simulated$/],
  ['file-caching', { duration: '20s' }, /^\rmine: [\d,]+ events, [\d.]+ s simulated, about \d+ s left$/],
])(
  'a long run of %s shows progress on a terminal only, and is the same run',
  async (name, settings, line) => {
    const scenario = await catalog.scenarios[name]();
    const follow = (isTTY: boolean, tickMillis: number) => {
      let [text, now] = ['', 0];
      const stream = { write: (more: string) => (text += more), isTTY };
      const session = { catalogUrl: '', stdout: stream, stderr: stream };
      const progress = new ProgressLine(session, 'runs', () => (now += tickMillis));
      const { events, digest, nowMicros } = progress.follow(
        new Simulation(systemOf(scenario, settings)),
        'mine',
      );
      return { lines: text.split('\x1b[K'), run: { events, digest, nowMicros } };
    };
    const [long, short, logged] = [follow(true, 1000), follow(true, 1), follow(false, 1000)];
    expect(long.lines[0]).toMatch(line);
    expect(long.lines.at(-2)).toBe('\r');
    expect([short.lines, logged.lines]).toEqual([['\r', ''], ['']]);
    expect(long.run).toEqual(logged.run);
  },
);
