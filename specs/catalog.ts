import type { Catalog } from '../src/index.ts';

export const catalog: Catalog = {
  scenarios: {
    gms: async () => (await import('./gms/scenario.ts')).gmsScenario(),
    'gms-epochs': async () => (await import('./gms/epoch-accuracy.ts')).epochAccuracy,
    queueing: async () => (await import('./queueing/scenario.ts')).queueing,
    placement: async () => (await import('./placement/scenario.ts')).placementScenario(),
    'file-caching': async () => (await import('./file-caching/scenario.ts')).fileCachingScenario(),
    numa: async () => (await import('./numa/scenario.ts')).numaScenario(),
    raft: async () => (await import('./raft/scenario.ts')).raftScenario(),
  },
  specs: {
    gms: async () => (await import('./gms/spec.ts')).gmsSpec(),
    placement: async () => (await import('./placement/spec.ts')).placementSpec(),
    'file-caching': async () => (await import('./file-caching/spec.ts')).fileCachingSpec(),
    numa: async () => (await import('./numa/spec.ts')).numaSpec(),
    raft: async () => (await import('./raft/spec.ts')).raftSpec(),
    'two-phase-commit': async () => (await import('./two-phase-commit/spec.ts')).twoPhaseCommit,
    'ping-pong': async () => (await import('./ping-pong/spec.ts')).pingPong,
  },
  tours: {
    'fault-case-1': async () => (await import('./gms/tours/faults.ts')).faultCase1,
    'fault-case-2': async () => (await import('./gms/tours/faults.ts')).faultCase2,
    'fault-case-3': async () => (await import('./gms/tours/faults.ts')).faultCase3,
    'fault-case-4': async () => (await import('./gms/tours/faults.ts')).faultCase4,
    'epoch-change': async () => (await import('./gms/tours/epochs.ts')).epochChange,
    'initiator-crash': async () => (await import('./gms/tours/epochs.ts')).initiatorCrash,
    'overtaken-putpage': async () => (await import('./gms/tours/race.ts')).overtakenPutpage,
    'raft-figure-8': async () => (await import('./raft/tour.ts')).figure8,
  },
  studies: {
    'load-balancing': async () => (await import('./gms/experiments/load-balancing/study.ts')).experiments,
  },
  papers: {
    'global-memory': async () => (await import('./gms/experiments/global-memory/index.ts')).experiments,
    'server-load': async () => (await import('./gms/experiments/server-load/index.ts')).experiments,
    'placement-thesis': async () => [
      ...(await import('./placement/experiments/index.ts')).experiments,
      ...(await import('./file-caching/experiments/index.ts')).experiments,
    ],
    'numa-file-cache': async () => (await import('./numa/experiments/index.ts')).experiments,
  },
};
