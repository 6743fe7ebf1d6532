import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { TestProject } from 'vitest/node';

/** Vitest's global setup: one build for the tests that import built.ts, unless dist/ is up to date. */
export default function buildOnce({ vitest, config: { root } }: TestProject) {
  if (vitest.state.getPaths().some((test) => readFileSync(test, 'utf8').includes('support/built.ts')))
    spawnSync(process.execPath, ['build.js', '--if-stale'], { cwd: root, stdio: 'inherit' });
}
