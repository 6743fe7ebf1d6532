// A result is never that of other bytes than its sweep names, however people share a Redis server.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { start } from '../support/built.ts';
import { folderWith } from '../support/folder.ts';
import { lacksRedis, startRedis, until } from '../support/redis.ts';

const value = (n: number) => `export const value = ${n};`;
const scenario = (head: string, body = '') => `
  import * as fs from 'node:fs';
  import { z } from 'zod';
  import { defineScenario } from 'swapmeet';
  ${head}
  export default defineScenario({ name: 'mine', parameters: { n: z.int().default(1) }, system({ n }) {
    ${body}
    return { actors: {}, result: () => ({ value: typeof value === 'function' ? value() : value }) };
  } });`;
const valuesOf = ({ json }, key = 'value') =>
  json().rows.map(({ results, error }) => error ?? results[key].mean);
const says = ({ output }, text: string) => until(() => output.stderr.includes(text));

async function serverIn(folder: string) {
  const url = await startRedis(folder);
  const redis = new Redis(url);
  onTestFinished(() => redis.disconnect());
  return {
    isEmpty: async () => (await redis.dbsize()) === 0,
    worker: (cwd: string, words: string[] = [], env = {}) =>
      start(['worker', ...words, '--redis', url, '--workers', '1'], cwd, env),
    sweep: (cwd: string, words: string) =>
      start(['sweep', ...words.split(' '), '--redis', url, '--json'], cwd),
  };
}

describe.skipIf(lacksRedis)('on Redis', () => {
  test('a worker runs only the version that a sweep names, with tsconfig paths from any folder', async () => {
    // In a thread with FLIP set, the file is another while it is being loaded, and then as before.
    const head = `
      import { isMainThread } from 'node:worker_threads';
      const path = new URL('lib/value.ts', import.meta.url);
      const flips = process.env.FLIP && !isMainThread && !fs.existsSync('flipped');
      if (flips) fs.writeFileSync(path, '${value(666)}');
      const { value } = await import('@lib/value');
      if (flips) fs.writeFileSync(path, '${value(1)}');
      if (flips) fs.mkdirSync('flipped');`;
    const project = (n: number) => ({
      'p/mine.ts': scenario(head),
      'p/lib/value.ts': value(n),
      'p/tsconfig.json': '{ "extends": "./base.json" }',
      'p/base.json': '{ "compilerOptions": { "paths": { "@lib/*": ["./lib/*"] } } }',
    });
    const [at, ann, bob] = [1, 1, 2].map((n) => folderWith(project(n)));
    const { worker, sweep, isEmpty } = await serverIn(at());
    worker(at(), ['p/mine.ts'], { FLIP: '1' });
    const [first, second] = [sweep(ann('p'), 'mine.ts'), sweep(bob(), 'p/mine.ts')];
    expect(valuesOf(await first.ended)).toEqual([1]);
    expect(existsSync(at('flipped'))).toBe(true);
    await says(second, 'has not been given this version of the scenario "mine"');
    writeFileSync(at('p/lib/value.ts'), value(2));
    expect(valuesOf(await second.ended)).toEqual([2]);
    await until(isEmpty);
  });

  test('each cell goes to a worker that has its trace, and the sweep says what it waits for', async () => {
    const ann = folderWith({ 'a.txt': '1\n', 'b.txt': '1\n2\n' });
    const at = folderWith({ 'x/a.txt': '1\n', 'x/b.txt': '7\n8\n9\n', 'y/b.txt': '1\n2\n' });
    const { worker, sweep, isEmpty } = await serverIn(at());
    const sweeping = sweep(ann(), 'gms --vary trace=b.txt,a.txt');
    // On one machine, the workers would find the sweep's own copies.
    await says(sweeping, '0 of 2 runs');
    for (const name of ['a.txt', 'b.txt']) rmSync(ann(name));
    const partial = worker(at('x'));
    await says(sweeping, 'b.txt: the file differs');
    worker(at(), ['--traces', 'y']);
    expect(valuesOf(await sweeping.ended, 'references')).toEqual([2, 1]);
    expect(partial.output.stderr.match(/Started/g)).toHaveLength(1);
    await until(isEmpty);
  });

  test('--fresh forgets what Redis holds, and disturbs nobody who is running the same sweep', async () => {
    // The value stands for something that no hash sees. The second cell waits for a folder to appear.
    const body = `
      const value = fs.readdirSync('marks').length;
      fs.appendFileSync('runs', n + '');
      while (n === 2 && !fs.existsSync('go')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);`;
    const at = folderWith({
      'mine.mjs': scenario('', body),
      'marks/1': '',
      runs: '',
      'ann/.keep': '',
      'bob/.keep': '',
    });
    const { worker, sweep, isEmpty } = await serverIn(at());
    const words = '../mine.mjs --vary n=1,2,3';
    worker(at(), ['mine.mjs']);
    const [ann, bob] = [sweep(at('ann'), words), sweep(at('bob'), words)];
    await Promise.all([
      says(ann, '1 of 3'),
      says(bob, '1 of 3'),
      until(() => readFileSync(at('runs'), 'utf8') === '12'),
    ]);
    ann.child.kill('SIGINT');
    expect((await ann.ended).status).toBe(130);
    writeFileSync(at('marks/2'), '');
    const again = sweep(at('ann'), `${words} --fresh`);
    await says(again, '0 of 3');
    writeFileSync(at('go'), '');
    expect(valuesOf(await again.ended)).toEqual([2, 2, 2]);
    expect(valuesOf(await bob.ended)).toEqual([1, 1, 2]);
    expect([...readFileSync(at('runs'), 'utf8')].sort().join('')).toBe('112233');
    await until(isEmpty);
  });
});

test('a saved sweep knows every file that its scenario loads or reads', async () => {
  const loaded = {
    'base/bare.ts': value(1),
    'private.mjs': value(1),
    'computed.ts': value(1),
    'workspace/index.ts': value(1),
    'node_modules/installed/inner.js': 'exports.value = 1;',
    'required.cjs': 'exports.value = 1;',
    'data.json': '{ "value": 1 }',
    'top.txt': '1',
  };
  const head = `
    import { createRequire } from 'node:module';
    import 'bare'; import '#private'; import 'linked'; import 'installed'; import './data.json';
    const require = createRequire(import.meta.url);
    require('./required.cjs');
    await import('./compu' + 'ted.ts');
    fs.readFileSync(new URL('top.txt', import.meta.url));
    const value = () => require('./late.cjs');`;
  const at = folderWith({
    ...loaded,
    'mine.ts': scenario(head),
    'late.cjs': 'module.exports = 1;',
    'tsconfig.json': '{ "compilerOptions": { "baseUrl": "base" } }',
    'package.json': '{ "imports": { "#private": "./private.mjs" } }',
    'workspace/package.json': '{ "exports": "./index.ts" }',
    'node_modules/installed/index.js': 'require("./inner.js");',
  });
  symlinkSync(at('workspace'), at('node_modules/linked'));
  writeFileSync(
    at('twice.mjs'),
    `import { writeFileSync } from 'node:fs';
     import { sweep } from '${new URL('../../dist/src/node.js', import.meta.url)}';
     import { loadedFiles } from '${new URL('../../dist/src/scenario/import-file.js', import.meta.url)}';
     const first = await sweep('mine.ts', { save: 'saved' });
     writeFileSync('late.cjs', 'module.exports = 2;');
     const second = await sweep('mine.ts', { save: 'saved' });
     writeFileSync('base/bare.ts', '${value(2)}');
     const third = await sweep('mine.ts', { save: 'saved' }).catch((error) => error.message);
     const values = [first, second].map(({ rows }) => rows[0].results.value.mean);
     console.log(JSON.stringify({ values, third, files: [...loadedFiles().keys()] }));`,
  );
  const { values, third, files } = JSON.parse(
    execFileSync(process.execPath, ['twice.mjs'], { cwd: at(), encoding: 'utf8' }),
  );
  expect(values).toEqual([1, 2]);
  expect(third).toContain('holds a sweep with other code');
  expect(files).toEqual(expect.arrayContaining(Object.keys(loaded).map((name) => at(name))));
});

test('a saved run is repeated once a file that it missed is there, or is another from this folder', async () => {
  const body = "const value = fs.existsSync('k') ? Number(fs.readFileSync('k', 'utf8')) : 0;";
  const at = folderWith({ 'mine.mjs': scenario('', body), 'a/.keep': '', 'b/k': '2' });
  const from = async (folder: string) =>
    start('sweep ../mine.mjs --save ../saved --workers 1 --json'.split(' '), at(folder)).ended;
  expect(valuesOf(await from('a'))).toEqual([0]);
  writeFileSync(at('a/k'), '1');
  expect(valuesOf(await from('a'))).toEqual([1]);
  expect(valuesOf(await from('b'))).toEqual([2]);
});

// Many small objects end only the thread, but one growing array makes V8 abort its process.
test('a thread that runs out of memory fails its cell with a sentence', async () => {
  const body =
    'const value = 1; for (const kept = []; n < 3; ) kept.push(n === 1 ? new Array(1e4).fill(0.5) : 0.5);';
  const at = folderWith({ 'mine.mjs': scenario('', body) });
  const words = 'sweep mine.mjs --vary n=1,2,3 --workers 1 --json'.split(' ');
  const ended = await start(words, at(), { NODE_OPTIONS: '--max-old-space-size=64' }).ended;
  const sentence = expect.stringMatching(/^Out of memory.*fewer --workers.*max-old-space-size/);
  expect(valuesOf(ended)).toEqual([sentence, sentence, 1]);
  expect(ended.stderr).not.toMatch(/FATAL|GCs/);
  expect(ended.status).toBe(2);
});
