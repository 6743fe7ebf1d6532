import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';

/** Vitest's global setup: one build for the tests that import built.ts, unless dist/ is up to date. */
export default function buildOnce({ vitest, config: { root } }: TestProject) {
  if (!vitest.state.getPaths().some((test) => readFileSync(test, 'utf8').includes('support/built.ts')))
    return;
  const bin = join(root, 'dist/src/cli/main.js');
  const builtAt = existsSync(bin) ? statSync(bin).mtimeMs : 0;
  const isStale =
    statSync(join(root, 'build.js')).mtimeMs > builtAt ||
    ['src', 'actors', 'specs'].some((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).some(
        (file) => statSync(join(root, folder, file)).mtimeMs > builtAt,
      ),
    );
  // Type errors are for the type check to report: the build emits regardless.
  if (isStale) spawnSync('npm', ['run', '--silent', 'build'], { cwd: root, stdio: 'inherit' });
}
