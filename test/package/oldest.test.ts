import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import manifest from '../../package.json' with { type: 'json' };

const require = createRequire(import.meta.url);

test('the second run of the kernel tests has the oldest XState that is claimed', ({ task }) => {
  expect(`^${require('xstate-oldest/package.json').version}`).toBe(manifest.peerDependencies.xstate);
  const isOldest = createMachine({}) instanceof require('xstate-oldest').StateMachine;
  expect(isOldest).toBe(task.file.projectName === 'oldest-xstate');
});
