// Compiles into dist/ without checking types, which is `npm run typecheck`, copies the data files,
// and bundles the viewer's page. With --if-stale it keeps a dist/ that was made from the same files.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const FOLDERS = ['src', 'actors', 'specs'];
const SETTINGS = /^(build\.js|package(-lock)?\.json|tsconfig.*\.json|vite\.config\.ts)$/;
const DATA = /\.(gz|zst|ya?ml|json|csv|txt|swf)$/;
const STAMP = 'dist/.inputs';
const TOOLS = ['typescript', 'vite'];
const require = createRequire(import.meta.url);

function hashOfInputs() {
  const sources = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((path) => `${folder}/${path}`),
  );
  const hash = createHash('sha256');
  for (const path of [...readdirSync('.').filter((name) => SETTINGS.test(name)), ...sources].sort())
    if (statSync(path).isFile()) hash.update(`${path}\0`).update(readFileSync(path));
  return hash.digest('hex');
}

function isInstalled(name) {
  return require.resolve.paths(name).some((folder) => existsSync(`${folder}/${name}`));
}

/** `npm pack` in a fresh clone builds before anything is installed. */
function requireTools() {
  if (TOOLS.every(isInstalled)) return;
  if (!existsSync('node_modules')) {
    console.error('Installing what the build needs, with "npm ci".');
    // The command that called us hands its own settings down, and its output may be JSON.
    const flags = '--include=dev --ignore-scripts --no-dry-run --no-global --no-json --no-audit --no-fund';
    spawnSync(`npm ci ${flags}`, { shell: true, stdio: ['ignore', 2, 2] });
  }
  if (TOOLS.every(isInstalled)) return;
  console.error(
    `The build needs ${TOOLS.join(' and ')}. Run "npm ci --include=dev" in ${process.cwd()} first.`,
  );
  process.exit(1);
}

/**
 * XState 5.33 gave `StateMachine` a last type argument, which defaults to what ours are. An older one would make `any`
 * of every machine that states it.
 */
function declareForOlderXState() {
  for (const name of readdirSync('dist', { recursive: true }).filter((each) => each.endsWith('.d.ts'))) {
    const text = readFileSync(`dist/${name}`, 'utf8');
    const older = text.replaceAll('}, import("xstate").MetaObject>', '}>');
    if (older !== text) writeFileSync(`dist/${name}`, older);
  }
}

async function buildAll(inputs) {
  requireTools();
  rmSync('dist', { recursive: true, force: true });
  const filter = (path) => DATA.test(path) || statSync(path).isDirectory();
  for (const folder of FOLDERS) cpSync(folder, `dist/${folder}`, { recursive: true, filter });
  const tsc = require.resolve('typescript/bin/tsc');
  const { status } = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--noCheck'], {
    stdio: 'inherit',
  });
  declareForOlderXState();
  const { build } = await import('vite');
  await build();
  chmodSync('dist/src/cli/main.js', 0o755);
  if (status === 0) writeFileSync(STAMP, inputs);
  process.exitCode = status ?? 1;
}

process.chdir(fileURLToPath(new URL('.', import.meta.url)));
const inputs = hashOfInputs();
const isFresh = existsSync(STAMP) && readFileSync(STAMP, 'utf8') === inputs;
if (!(isFresh && process.argv.includes('--if-stale'))) await buildAll(inputs);
