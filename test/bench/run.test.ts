import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import '../support/built.ts';
import { folderWith } from '../support/folder.ts';

function run(script, ...words) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  return execFileSync(process.execPath, ['--import', 'tsx', path, ...words], {
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

test('the benchmarks still load and report, whatever they measure', () => {
  expect(run('run.ts', 'help')).toMatch(/--help, s : bare node .* (met|MISSED)/);
});

test.each(['bareLru', 'linkedLru'])('%s is a true LRU', (name) => {
  const pages = Array.from({ length: 8192 }, (_, page) => page);
  const trace = folderWith({ trace: [...pages, 0, 8192, 0, 1, 3, 2].join('\n') })('trace');
  expect(JSON.parse(run('measurements.ts', name, trace)).faults).toBe(8192 + 3);
});
