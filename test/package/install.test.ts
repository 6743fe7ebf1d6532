import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import '../support/built.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'swapmeet-install-'));
const source = join(scratch, 'source');
// `npm test` hands its own project's settings down, and they would point the installs back at it.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
);
const run = (cwd, program, ...words) => promisify(execFile)(program, words, { cwd, env });

beforeAll(async () => {
  const { stdout } = await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of stdout.split('\0'))
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(source, file));
  await run(source, 'git', 'init', '--quiet');
  await run(source, 'git', 'add', '.');
  await run(
    source,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '--quiet',
    '--no-gpg-sign',
    '-m',
    'Test',
  );
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

async function tarball() {
  cpSync(join(root, 'dist'), join(source, 'dist'), { recursive: true });
  symlinkSync(join(root, 'node_modules'), join(source, 'node_modules'));
  const { stdout } = await run(source, 'npm', 'pack', '--ignore-scripts', '--silent');
  return join(source, stdout.trim().split('\n').at(-1));
}

/** Each way to get the package, and whether all the examples run there or just the first. */
describe.each([
  ['a tarball', tarball, true],
  ['a git URL', async () => `git+${pathToFileURL(source)}`, false],
])('installed from %s', (name, locate, everyExample) => {
  const project = join(scratch, name.replaceAll(' ', '-'));
  const bin = join(project, 'node_modules/.bin/swapmeet');
  const json = async (...words) =>
    JSON.parse((await run(project, bin, ...words, '--json').catch((failed) => failed)).stdout);

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
    await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await locate());
    cpSync(join(root, 'docs/examples'), project, { recursive: true });
  }, 600_000);

  test('run replays the shipped trace', async () => {
    expect(await json('run', '--frames', '512', '--policy', 'none')).toMatchObject({ faults: 9656 });
  });

  test("check searches a user's protocol", async () => {
    expect(await json('check', 'first-protocol.ts', '--exhaustive')).toMatchObject({
      ok: true,
      complete: true,
    });
  });

  test('view serves its page', async () => {
    const viewer = spawn(bin, ['view', 'first-protocol.ts'], { cwd: project });
    onTestFinished(() => void viewer.kill());
    const [printed] = await once(viewer.stdout, 'data');
    const [address] = /http:\/\/127\.0\.0\.1:\d+\/?/.exec(String(printed));
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(address)).text());
    expect((await fetch(new URL(script, address))).status).toBe(200);
  });

  test('the examples type-check, and an event of the wrong shape does not', async () => {
    writeFileSync(
      join(project, 'wrong-shape.ts'),
      `import { recipes } from 'swapmeet';
       recipes<object, { type: 'ping'; n: number }>().action((_context, _event, io) => io.send('b', { type: 'ping', n: 'one' }));`,
    );
    const options =
      '--noEmit --strict --skipLibCheck --allowImportingTsExtensions --module nodenext --target es2023'.split(
        ' ',
      );
    const files = readdirSync(project).filter((file) => file.endsWith('.ts'));
    const { stdout } = await run(project, join(root, 'node_modules/.bin/tsc'), ...options, ...files).catch(
      (failed) => failed,
    );
    expect(stdout.trim().split('\n')).toEqual([
      expect.stringMatching(/^wrong-shape.ts.*'string' is not assignable to type 'number'/),
    ]);
  });

  if (!everyExample) return;

  test('the first protocol and the plain machine run on virtual time', async () => {
    expect(await json('run', 'first-protocol.ts')).toMatchObject({ events: 11 });
    expect(await json('run', 'plain-machine.ts')).toMatchObject({
      simulatedSeconds: 86_400,
      events: 1 + 3 * 720,
    });
  });

  test('the register is linearizable', async () => {
    expect(await json('check', 'register.ts', '--exhaustive')).toMatchObject({ ok: true, complete: true });
  });

  test('the policy pages to idle memory, and keeps the invariants', async () => {
    const { globalHits, diskFaults } = await json('run', 'policy.ts');
    expect(globalHits).toBeGreaterThan(diskFaults);
    expect(await json('check', 'policy-spec.ts', '--runs', '40')).toMatchObject({ ok: true });
  });

  test('the overridden node is caught, and its counterexample replays', async () => {
    const { failure } = await json('check', 'override.ts', '--out', 'run.json');
    expect(failure).toMatchObject({
      property: expect.stringContaining('replaces its oldest page'),
      reason: expect.stringMatching(/^n1 /),
    });
    await expect(run(project, bin, 'replay', 'run.json')).rejects.toMatchObject({ code: 1 });
  });

  test('the metric comes out of its pipeline', async () => {
    const { stdout } = await run(project, process.execPath, '--import', 'tsx', 'metric.ts');
    expect(stdout).toMatch(/^at most [1-9]\d\d putpages a second/);
  });
});
