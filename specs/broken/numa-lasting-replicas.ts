// Replicas are reclaimed only along with originals, so a node with no original keeps them under any pressure.
import { memoryRecipes } from '../../actors/numa/memory-context.ts';
import { memory } from '../../actors/numa/memory.ts';
import { coldestReplica } from '../../actors/numa/replica-cache.ts';
import { numaSpec } from '../numa/spec.ts';

const hasColdReplica = memoryRecipes.guard(
  ({ originals, replicas, needingFrames }) =>
    coldestReplica(replicas) !== undefined && originals.pages.size + needingFrames.length > 0,
);

export default numaSpec({ memory: memory.provide({ guards: { hasColdReplica } }) });
