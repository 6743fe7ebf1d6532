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

function hashOfInputs() {
  const sources = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((path) => `${folder}/${path}`),
  );
  const hash = createHash('sha256');
  for (const path of [...readdirSync('.').filter((name) => SETTINGS.test(name)), ...sources].sort())
    if (statSync(path).isFile()) hash.update(`${path}\0`).update(readFileSync(path));
  return hash.digest('hex');
}

async function buildAll(inputs) {
  rmSync('dist', { recursive: true, force: true });
  const filter = (path) => DATA.test(path) || statSync(path).isDirectory();
  for (const folder of FOLDERS) cpSync(folder, `dist/${folder}`, { recursive: true, filter });
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const { status } = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--noCheck'], {
    stdio: 'inherit',
  });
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
