import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import '../support/built.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'swapmeet-install-'));
// `npm test` hands its own project's settings down, and they would point the installs back at it.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
);
const run = (cwd, program, ...words) => promisify(execFile)(program, words, { cwd, env });

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

async function tarball() {
  const source = join(scratch, 'built');
  for (const name of ['package.json', ...manifest.files])
    cpSync(join(root, name), join(source, name), { recursive: true });
  const { stdout } = await run(source, 'npm', 'pack', '--ignore-scripts', '--silent');
  return join(source, stdout.trim().split('\n').at(-1));
}

/**
 * Gives a source folder build tools that take no time: its compiler is this script. Installing the real ones and
 * building once more would take half a minute, so only .ci/run does that.
 */
function standInForTools(source: string, compiler: string, changes = {}) {
  const devDependencies = { typescript: 'file:tools/typescript', vite: 'file:tools/vite' };
  const files = {
    'package.json': JSON.stringify({ ...manifest, devDependencies, optionalDependencies: {}, ...changes }),
    'tools/typescript/package.json': '{ "version": "1.0.0" }',
    'tools/typescript/bin/tsc': compiler,
    'tools/vite/package.json': '{ "version": "1.0.0" }',
    'tools/vite/index.js': 'exports.build = () => {}',
  };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(source, name)), { recursive: true });
    writeFileSync(join(source, name), text);
  }
}

async function gitUrl() {
  const source = join(scratch, 'repository');
  const { stdout } = await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of stdout.split('\0'))
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(source, file));
  if (!process.env.SWAPMEET_REAL_BUILD) {
    // These only draw reports, and bring dozens of packages.
    const { '@observablehq/plot': _plot, linkedom: _page, ...dependencies } = manifest.dependencies;
    const copyBuild = `require('fs').cpSync(${JSON.stringify(join(root, 'dist'))}, 'dist', { recursive: true })`;
    standInForTools(source, copyBuild, { dependencies });
  }
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  await run(source, 'git', 'init', '--quiet');
  await run(source, 'git', 'add', '.');
  await run(source, 'git', ...author, 'commit', '--quiet', '--no-gpg-sign', '-m', 'Test');
  return `git+${pathToFileURL(source)}`;
}

const oldest = [
  ...Object.entries(manifest.peerDependencies).map(([name, range]) => `${name}@${range.slice(1)}`),
  manifest.devDependencies['zod-3'].replace('npm:', ''),
];

/** A declaration that the installed XState cannot read would become `any` in silence. */
const typed = `
  import { z } from 'zod';
  import { defineScenario, duration, memory, runScenario } from 'swapmeet';
  type Untyped<Entry> = { [Name in keyof Entry]: 0 extends 1 & Entry[Name] ? Name : never }[keyof Entry];
  declare function none(names: never): void;
  ${['gms', 'placement', 'file-caching', 'numa', 'raft', 'hardware']
    .map((entry) => `() => none({} as Untyped<typeof import('swapmeet/${entry}')>);`)
    .join('\n')}
  const scenario = defineScenario({
    name: 'typed',
    parameters: { n: z.number().default(1), frames: memory(z.number()).default(2), wait: duration().prefault('3us') },
    system: ({ n, frames, wait }) => ({ actors: {}, result: () => ({ sum: n + frames + wait }) }),
  });
  // @ts-expect-error
  () => runScenario(scenario, { n: 'one' });
  export default scenario;`;

/** Each way to get the package, what the project has beside it, and whether all the examples run there. */
describe.each([
  ['a tarball', tarball, oldest, true],
  ['a git URL', gitUrl, [], false],
])('installed from %s', (name, locate, libraries, everyExample) => {
  const project = join(scratch, name.replaceAll(' ', '-'));
  const bin = join(project, 'node_modules/.bin/swapmeet');
  const json = async (...words) =>
    JSON.parse((await run(project, bin, ...words, '--json').catch((failed) => failed)).stdout);

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
    await run(
      project,
      'npm',
      'install',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      ...libraries,
      await locate(),
    );
    cpSync(join(root, 'docs/examples'), project, { recursive: true });
    if (everyExample) writeFileSync(join(project, 'typed.ts'), typed);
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
      `import { recipes, type Recipes } from 'swapmeet';
       type Ping = { type: 'ping' };
       const { action, guard } = recipes<object, Ping>();
       export const own: Recipes<object, Ping, Ping> = { action, guard };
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

  test("a scenario in the project's Zod is swept", async () => {
    const { rows } = await json(
      'sweep',
      'typed.ts',
      '--vary',
      'n=10,20',
      '--frames',
      '16KiB',
      '--workers',
      '1',
    );
    expect(JSON.stringify(rows)).toMatch(/"sum":.*\b17\b.*"sum":.*\b27\b/);
  });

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

test('a fresh clone installs its tools to be packed, and one that lacks them says so', async () => {
  const clone = join(scratch, 'clone');
  standInForTools(clone, `require('fs').writeFileSync('dist/src/cli/main.js', '')`, {
    dependencies: {},
    peerDependencies: {},
  });
  for (const folder of ['src/cli', 'actors', 'specs']) mkdirSync(join(clone, folder), { recursive: true });
  cpSync(join(root, 'build.js'), join(clone, 'build.js'));
  await run(clone, 'npm', 'install', '--package-lock-only', '--ignore-scripts', '--offline', '--no-audit');

  mkdirSync(join(clone, 'node_modules'));
  await expect(run(clone, process.execPath, 'build.js')).rejects.toThrow('Run "npm ci --include=dev"');
  rmSync(join(clone, 'node_modules'), { recursive: true });
  const { stdout } = await run(clone, 'npm', 'pack', '--dry-run', '--json');
  expect(JSON.stringify(JSON.parse(stdout))).toContain('"dist/src/cli/main.js"');
});
