import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import '../support/built.ts';

test('the benchmarks still load and report, whatever they measure', () => {
  const script = fileURLToPath(new URL('run.ts', import.meta.url));
  const output = execFileSync(process.execPath, ['--import', 'tsx', script, 'seek'], {
    encoding: 'utf8',
    stdio: 'pipe',
  });
  expect(output).toMatch(/worst seek in a million events .* (met|MISSED)/);
});
