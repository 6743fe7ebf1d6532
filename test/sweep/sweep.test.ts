import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { z } from 'zod';
import { queueing } from '../../specs/queueing/scenario.ts';
import { actor, defineScenario, filePath } from '../../src/index.ts';
import { mergeShards, sweep, type SweepOptions, sweepReport } from '../../src/node.ts';
import { sha256 } from '../../src/sweep/files.ts';
import { ownBuild } from '../../src/sweep/build.ts';
import { performJob } from '../../src/sweep/job.ts';
import { Pool } from '../../src/sweep/pool.ts';
import { scaleOf } from '../../src/sweep/scale.ts';
import { isUnfit } from '../../src/sweep/unfit.ts';
import { version } from '../../src/version.ts';
import { toy, toyCatalog } from '../cli/catalog.ts';
import { folderWith } from '../support/folder.ts';

const grid = { vary: { policy: ['none', 'gms'], pageSize: [20, 10] }, replications: 3, seed: 5 };

test('rows are in grid order, and every cell sees the same seeds', async () => {
  const { rows } = await sweep(toy, grid);
  expect(rows.map(({ parameters }) => Object.values(parameters).join())).toEqual([
    'none,20',
    'none,10',
    'gms,20',
    'gms,10',
  ]);
  expect(rows[0]!.results.noisyMicros!.samples).toEqual([25, 26, 27]);
  // Student's t for two degrees of freedom is 4.303.
  const halfWidth = expect.closeTo(4.303 / Math.sqrt(3), 3);
  expect(rows[3]!.results.noisyMicros).toEqual({ mean: 16, halfWidth, count: 3, samples: [15, 16, 17] });
});

test('a failing cell is reported, and the rest go on', async () => {
  const warnings: string[] = [];
  const result = await sweep(toy, {
    vary: { fail: ['bug', 'input', 'other', undefined] },
    replications: 2,
    onWarning: (line) => warnings.push(line),
  });
  expect(result.rows).toMatchObject([
    { error: expect.stringContaining('a bug'), badInput: false },
    { error: 'a.txt:7: a bad line', badInput: true },
    { error: expect.stringContaining('"other" is not allowed'), badInput: true },
    { results: { noisyMicros: { count: 2 } } },
  ]);
  expect(warnings).toHaveLength(3);
});

describe('a saved sweep', () => {
  test('resumes after a line that was cut off, and repeats no finished run', async () => {
    const save = folderWith()('saved.jsonl');
    const stop = new AbortController();
    const onProgress: SweepOptions['onProgress'] = ({ done }) => done === 5 && stop.abort();
    await expect(sweep(toy, { ...grid, save, signal: stop.signal, onProgress })).rejects.toThrow('aborted');
    expect(() => mergeShards([save])).toThrow('unfinished: 3, the first at policy=none, pageSize=10');
    appendFileSync(save, '{"run":5,"outc');
    const resumed = await sweep(toy, { ...grid, save });
    expect(resumed).toEqual(await sweep(toy, grid));
    expect(readFileSync(save, 'utf8').trim().split('\n')).toHaveLength(1 + 12);
  });

  test.each<[string, (text: string) => string | Buffer]>([
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16 and CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['no final newline', (text) => text.trimEnd()],
    ['blank lines', (text) => text.replaceAll('\n', '\n \n')],
  ])('resumes after an editor has deleted a line and left %s', async (_, respell) => {
    const save = folderWith()('saved');
    const whole = await sweep(toy, { ...grid, save });
    writeFileSync(save, respell(readFileSync(save, 'utf8').replace(/.*"run":3,.*\n/, '')));
    const counts = new Set<number>();
    await sweep(toy, { ...grid, save, onProgress: ({ resumed }) => counts.add(resumed) });
    expect([...counts]).toEqual([11]);
    expect(mergeShards([save])).toEqual(whole);
  });

  test('is not taken for one with another seed or trace, and nothing else is overwritten', async () => {
    const at = folderWith({ 'a.txt': '1\n2\n', 'thesis.txt': 'Chapter 1\n' });
    const options = { settings: { trace: at('a.txt') }, save: at('saved') };
    await sweep(toy, options);
    await expect(sweep(toy, { ...options, seed: 2 })).rejects.toThrow('--fresh');
    writeFileSync(at('a.txt'), '1\n2\n3\n');
    await expect(sweep(toy, options)).rejects.toThrow('--fresh');
    expect((await sweep(toy, { ...options, fresh: true })).rows[0]!.results.references!.mean).toBe(3);
    await expect(sweep(toy, { save: at('thesis.txt'), fresh: true })).rejects.toThrow('not a file that');
    expect(readFileSync(at('thesis.txt'), 'utf8')).toBe('Chapter 1\n');
  });

  test('merges with shards whose trace lies elsewhere, but not with another sweep', async () => {
    const at = folderWith({ 'x/a.txt': '1\n2\n', 'y/a.txt': '1\n2\n', 'z/a.txt': '1\n3\n' });
    const shard = (name: string, index: number) =>
      sweep(toy, {
        ...grid,
        settings: { trace: at(`${name}/a.txt`) },
        shard: { index, count: 2 },
        save: at(`${name}/saved`),
      });
    await Promise.all([shard('x', 1), shard('y', 2), shard('z', 2)]);
    expect(mergeShards([at('x/saved'), at('y/saved')]).rows).toHaveLength(4);
    expect(() => mergeShards([at('x/saved'), at('z/saved')])).toThrow('different sweeps');
  });

  test('that is started afresh takes no more runs from a sweep that still writes to it', async () => {
    const save = folderWith()('saved');
    let second;
    await sweep(toy, {
      ...grid,
      save,
      onProgress: async ({ done }) => done === 1 && (second = sweep(toy, { seed: 9, save, fresh: true })),
    });
    expect(mergeShards([save])).toEqual(await second!);
    expect(readFileSync(save, 'utf8').trim().split('\n')).toHaveLength(2);
  });

  test('keeps no run during which a trace was edited, even back again', async () => {
    const at = folderWith({ 'a.txt': '1\n2\n' });
    const meddling = defineScenario({
      name: 'meddling',
      parameters: { trace: filePath().default(at('a.txt')) },
      system({ trace }) {
        writeFileSync(trace, '3\n4\n');
        const first = parseInt(readFileSync(trace, 'utf8'));
        writeFileSync(trace, '1\n2\n');
        return { actors: {}, result: () => ({ first }) };
      },
    });
    const { rows } = await sweep(meddling);
    expect(rows).toMatchObject([{ error: `${at('a.txt')} has changed since the work began` }]);
  });
});

test('every note and warning of a run is shown once, with its cells unless all share it', async () => {
  const machine = createMachine({ id: 'eager', entry: () => void Math.random() });
  const noting = defineScenario({
    name: 'noting',
    parameters: { a: z.int(), b: z.int() },
    system: ({ a }, seed) => ({
      actors: { eager: actor(machine) },
      result: () => ({ notes: [...'ABCDEFGHI', ...(a === 2 && seed === 2 ? ['It fell behind.'] : [])] }),
    }),
  });
  const result = await sweep(noting, { vary: { a: [1, 2], b: [1, 2] }, replications: 2 });
  expect(sweepReport(result).sections[0]!.text!.split('\n\n')).toEqual([
    ...'ABCDEFGHI',
    'At a=2: It fell behind.',
  ]);
  expect(result.warnings).toEqual([expect.stringContaining('eager')]);
});

test("a worker verifies the version, the trace's hash and the code", async () => {
  const at = folderWith({ 'a.txt': '1\n2\n' });
  const files = (content: string) => ({ 'far/a.txt': { path: at('far/a.txt'), sha256: sha256(content) } });
  const job = {
    version,
    scenario: { shelf: 'scenarios', name: 'toy' },
    settings: { trace: 'far/a.txt' },
    files: files('1\n2\n'),
    seed: 1,
  };
  const perform = (changes: object, folders = [at()]) =>
    performJob({ job: { ...job, ...changes }, site: { catalogUrl: toyCatalog, folders } }).catch((error) => ({
      [isUnfit(error) ? 'leaves' : 'fails']: error.message,
    }));
  const leaves = (text: string) => ({ leaves: expect.stringContaining(text) });
  const fails = (text: string) => ({ fails: expect.stringContaining(text) });
  expect(await perform({ build: ownBuild() })).toMatchObject({ numbers: { references: 2 } });
  expect(await perform({}, [])).toEqual(leaves('no such file'));
  expect(await perform({ files: files('3\n') })).toEqual(leaves('differs'));
  expect(await perform({ version: '0.0.1' })).toEqual(leaves('needs swapmeet 0.0.1'));
  expect(await perform({ build: 'source 0' })).toEqual(leaves('this is another'));
  expect(await perform({ scenario: { codeHash: 'f00', name: 'mine' } })).toEqual(
    leaves('has not been given'),
  );
  expect(await perform({ files: {} })).toEqual(fails('no hash'));
  expect(await perform({ scenario: { file: at('a.ts') } })).toEqual(fails('not one of a sweep'));
});

test("a pool keeps an error's name and cause, and outlives a thread", async () => {
  const module = `data:text/javascript,${encodeURIComponent(`
    export const double = (n) => 2 * n;
    export const die = () => process.exit(3);
    export function fail() { throw new Error('outer', { cause: Object.assign(new Error('inner'), { name: 'InputError' }) }); }`)}`;
  const pool = new Pool(1);
  const call = (name: string) => pool.run({ module, name, input: 21 });
  try {
    await expect(call('fail')).rejects.toMatchObject({ message: 'outer', cause: { name: 'InputError' } });
    await expect(call('die')).rejects.toThrow('exited');
    expect(await call('double')).toBe(42);
  } finally {
    await pool.close();
  }
});

describe('the report', () => {
  test('plots a result against the numeric parameter, with a series for each value of the other', async () => {
    const result = await sweep(toy, grid);
    const points = [10, 20].map((x) => ({ x, y: { mean: x + 6, count: 3 } }));
    expect(sweepReport(result, { metrics: ['noisyMicros'] }).sections[0]!.plots).toMatchObject([
      {
        kind: 'lines',
        x: { label: 'Page size' },
        y: { label: 'Noisy time', unit: 'µs' },
        series: ['none', 'gms'].map((name) => ({ name, points })),
      },
    ]);
    expect(sweepReport(result, { along: 'policy' }).sections[0]!.plots![0]).toMatchObject({
      kind: 'bars',
      series: [{ name: 'pageSize=20' }, { name: 'pageSize=10' }],
    });
    expect(() => sweepReport(result, { metrics: ['noisyMicro'] })).toThrow('Did you mean "noisyMicros"?');
  });

  test('draws small times in a smaller unit, intervals included', async () => {
    const result = await sweep(queueing, {
      settings: { requests: 50 },
      vary: { clients: [1, 2] },
      replications: 2,
    });
    const { mean, halfWidth } = result.rows[0]!.results.meanResponseSeconds!;
    const [plot] = sweepReport(result, { metrics: ['meanResponseSeconds'] }).sections[0]!.plots!;
    expect(plot!.y).toEqual({ label: 'Mean response time', unit: 'µs' });
    expect(plot!.series[0]!.points[0]!.y).toEqual({ mean: mean * 1e6, halfWidth: halfWidth * 1e6, count: 2 });
  });

  test.each([
    [['4x200', '4x100'], 'ordered', ['4x200', '4x100'], undefined],
    [['500us', '20ms'], 'numeric', [0.5, 20], false],
    [[1, 4, 16, 64], 'numeric', [1, 4, 16, 64], true],
    [[1, 20, 40, 60], 'numeric', [1, 20, 40, 60], false],
  ])('places %j', (values, kind, places, log) => {
    const scale = scaleOf({ key: 'x', values });
    expect([scale.kind, values.map(scale.place), scale.axis.log]).toEqual([kind, places, log]);
  });
});
