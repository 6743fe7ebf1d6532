import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { reportFailure } from '../../src/cli/failure.ts';
import { memoryDeathIn, smaller } from '../../src/out-of-memory.ts';
import { optimalMisses } from '../../src/curve/optimum.ts';
import { bin, start } from '../support/built.ts';
import { folderWith } from '../support/folder.ts';

const running = (code: string) =>
  folderWith({
    'it.js': `import { createMachine } from 'xstate';
      import { actor } from 'swapmeet';
      ${code};
      export default { actors: { a: actor(createMachine({})) } };`,
  })();

test('a full heap is a sentence, whose advice lets the run finish', { timeout: 30_000 }, async () => {
  const folder = running('globalThis.kept = new Array(2e7).fill(0.5)');
  const run = (flags: string) => start(['run', 'it.js', '--json'], folder, { NODE_OPTIONS: flags }).ended;
  const { status, stdout, stderr } = await run('--max-old-space-size=100');
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/^Out of memory: .* limit of 100 MiB\. .*NODE_OPTIONS=\S+\n$/);
  expect((await run(stderr.trim().split('NODE_OPTIONS=')[1])).json().events).toBe(1);
});

test.skipIf(process.platform === 'win32')('a killed command leaves nothing running', async () => {
  const { child, ended } = start(['run', 'it.js'], running('console.error("busy"); for (;;);'));
  await once(child.stderr, 'data');
  child.kill('SIGKILL');
  // The pipes close only when every process that holds them is gone.
  expect(await ended).toMatchObject({ status: null, stderr: 'busy\n' });
});

test.skipIf(process.platform === 'win32')('a descriptor named on the command line is passed on', () => {
  const script = 'printf "1\\n2\\n1\\n" | "$0" curve --json --trace /dev/fd/3 3<&0 </dev/null';
  expect(JSON.parse(spawnSync('sh', ['-c', script, bin]).stdout.toString()).references).toBe(3);
});

function thrownBy(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

test.each([
  [() => new ArrayBuffer(2 ** 50), 'run', 2, /^Out of memory: the system has no more/],
  [() => 'x'.repeat(2 ** 30), 'check --exhaustive', 3, /^Out of memory: a text .*--max-states/],
  [() => optimalMisses(new Int32Array(1), 2 ** 60), 'curve', 2, /^Out of memory: an array/],
  [() => new Array(-1), 'run', 1, /^Error: in a step/],
])("JavaScript's limits are named, and a user's bug is not one (%#)", (action, line, status, message) => {
  let said = '';
  const stream = { write: (text: string) => (said += text) };
  const error = new Error('in a step', { cause: thrownBy(action) });
  expect(reportFailure({ catalogUrl: '', stdout: stream, stderr: stream }, error, line.split(' '))).toBe(
    status,
  );
  expect(said).toMatch(message);
});

test('only a death for lack of memory is called one', () => {
  expect(memoryDeathIn('# Fatal JavaScript invalid size error 169220804', 'SIGTRAP', smaller.run)).toMatch(
    'an array',
  );
  expect(memoryDeathIn('', 'SIGKILL', smaller.run)).toMatch('the system killed');
  expect(memoryDeathIn('# Fatal error: Check failed', 'SIGTRAP', smaller.run)).toBeUndefined();
});
