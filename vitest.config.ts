import { defineConfig } from 'vitest/config';

/** These replace a module, so they cannot share one. */
const mocking = ['test/compatibility/formats.test.ts'];
/** These run again on the oldest XState that package.json allows. */
const onOldestXState = [
  'test/package/oldest.test.ts',
  'test/kernel/xstate.test.ts',
  'test/kernel/executors.test.ts',
  'test/kernel/children.test.ts',
];
const limits = { testTimeout: 120_000, hookTimeout: 120_000, maxWorkers: 2 };

export default defineConfig({
  test: {
    globalSetup: 'test/support/build-once.ts',
    projects: [
      // Modules hold no state, and loading and warming them up for every file would take a third of the time.
      {
        test: { ...limits, name: 'shared', include: ['test/**/*.test.ts'], exclude: mocking, isolate: false },
      },
      { test: { ...limits, name: 'isolated', include: mocking } },
      {
        resolve: { alias: { xstate: 'xstate-oldest' } },
        test: {
          ...limits,
          name: 'oldest-xstate',
          include: onOldestXState,
          isolate: false,
          env: { SWAPMEET_CASES: process.env.SWAPMEET_CASES ?? '150' },
        },
      },
    ],
  },
});
