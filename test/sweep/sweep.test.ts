import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { queueing } from '../../specs/queueing/scenario.ts';
import { mergeShards, sweep, type SweepOptions, sweepReport } from '../../src/node.ts';
import { hashCode, sha256 } from '../../src/sweep/files.ts';
import { performJob } from '../../src/sweep/job.ts';
import { Pool } from '../../src/sweep/pool.ts';
import { scaleOf } from '../../src/sweep/scale.ts';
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

  test('knows its code by every file that it imports', () => {
    const at = folderWith({ 'a.ts': `import './b.js';`, 'b.ts': `import { c } from './c';`, 'c.ts': '1' });
    const before = hashCode(at('a.ts'));
    writeFileSync(at('c.ts'), '2');
    expect(hashCode(at('a.ts'))).not.toBe(before);
  });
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
    performJob({ job: { ...job, ...changes }, site: { catalogUrl: toyCatalog, code: {}, folders } });
  const refusal = (text: string) => ({ error: expect.stringContaining(text), badInput: true });
  expect(await perform({})).toMatchObject({ numbers: { references: 2 } });
  expect(await perform({}, [])).toEqual(refusal('no such file'));
  expect(await perform({ files: files('3\n') })).toEqual(refusal('differs'));
  expect(await perform({ files: {} })).toEqual(refusal('no hash'));
  expect(await perform({ version: '0.0.1' })).toEqual(refusal('needs swapmeet 0.0.1'));
  expect(await perform({ scenario: { codeHash: 'f00', name: 'mine' } })).toEqual(
    refusal('has not been given'),
  );
  expect(await perform({ scenario: { file: at('a.ts') } })).toEqual(refusal('not one of a sweep'));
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
