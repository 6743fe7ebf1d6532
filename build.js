// Compiles into dist/ without checking types, which is `npm run typecheck`, copies the data files,
// and bundles the viewer's page.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const DATA = /\.(gz|zst|ya?ml|json|csv|txt|swf)$/;

process.chdir(fileURLToPath(new URL('.', import.meta.url)));
rmSync('dist', { recursive: true, force: true });
for (const folder of ['src', 'actors', 'specs']) {
  const filter = (path) => DATA.test(path) || statSync(path).isDirectory();
  cpSync(folder, `dist/${folder}`, { recursive: true, filter });
}
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--noCheck'], {
  stdio: 'inherit',
});
await build();
chmodSync('dist/src/cli/main.js', 0o755);
process.exitCode = status ?? 1;
