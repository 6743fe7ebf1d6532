import type { Catalog } from '../src/index.ts';

export const catalog: Catalog = {
  scenarios: {
    queueing: async () => (await import('./queueing/scenario.ts')).queueing,
    'file-caching': async () => (await import('./file-caching/scenario.ts')).fileCaching,
    numa: async () => (await import('./numa/scenario.ts')).numa,
  },
  specs: {
    'file-caching': async () => (await import('./file-caching/spec.ts')).fileCachingSpec(),
    numa: async () => (await import('./numa/spec.ts')).numaSpec(),
    'two-phase-commit': async () => (await import('./two-phase-commit/spec.ts')).twoPhaseCommit,
    'ping-pong': async () => (await import('./ping-pong/spec.ts')).pingPong,
  },
  papers: {
    'numa-file-cache': async () => (await import('./numa/experiments/index.ts')).experiments,
  },
};
