/** What can be judged from one state, with no history. */
import type { MemoryContext } from '../../../actors/numa/memory-context.ts';
import { memory } from '../../../actors/numa/memory.ts';
import { thread } from '../../../actors/numa/thread.ts';
import {
  always,
  alwaysEventually,
  eventually,
  type Property,
  type Verdict,
  type World,
} from '../../../src/index.ts';

const ofEveryNode =
  (test: (context: Readonly<MemoryContext>) => true | string) =>
  (world: World): Verdict => {
    for (const { address, context } of world.all(memory)) {
      const verdict = test(context);
      if (verdict !== true) return `${address} ${verdict}`;
    }
    return true;
  };

export const framesAreConserved = always(
  'frames are conserved',
  ofEveryNode(({ computer, freeFrames, takenFrames, loading, originals, replicas }) => {
    const used = takenFrames + loading.size + originals.pages.size + replicas.pages.size;
    const conserved = freeFrames >= 0 && freeFrames + used === computer.frames;
    return conserved || `has ${computer.frames} frames, with ${used} in use and ${freeFrames} free`;
  }),
);

export const replicasYield = alwaysEventually(
  'under lasting pressure the replica caches empty',
  ofEveryNode(
    ({ wantedFrames, takenFrames, replicas: { pages } }) =>
      wantedFrames <= takenFrames ||
      pages.size === 0 ||
      `keeps ${pages.size} replicas while applications wait for frames`,
  ),
);

export const threadsFinish = eventually('every thread finishes', (world) => {
  const stuck = world.all(thread).find(({ done }) => !done);
  return !stuck || `${stuck.address} is still ${stuck.state}`;
});

/** The reference model judges each check that comes, and cannot tell a late one from one that never will. */
export const checksCatchUp = (tightFrames: number): Property =>
  alwaysEventually(
    'replication stops and resumes with free memory',
    ofEveryNode(
      ({ freeFrames, takesReplicas }) =>
        takesReplicas === freeFrames >= tightFrames ||
        `takes ${takesReplicas ? '' : 'no '}replicas with ${freeFrames} frames free`,
    ),
  );
