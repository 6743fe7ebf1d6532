import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

/** Importing this file is what makes the test run build the package first. */
export const bin = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));

/** Starts the built command line in `cwd`. It is killed when the test ends. */
export function start(words: readonly string[], cwd: string, env: Record<string, string> = {}) {
  const child = spawn(bin, words, {
    cwd,
    env: { ...process.env, XDG_CACHE_HOME: join(cwd, 'cache'), ...env },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = once(child, 'close').then(([status]) => ({
    status,
    ...output,
    json: () => JSON.parse(output.stdout),
  }));
  return { child, output, ended };
}
