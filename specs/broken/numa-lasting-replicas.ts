/** Replicas are reclaimed only along with originals, so a node with no original keeps them under any pressure. */
import { coldestReplica } from '../../actors/numa/replica-cache.ts';
import { memory, memoryRecipes, numaSpec } from '../numa/index.ts';

const hasColdReplica = memoryRecipes.guard(
  ({ originals, replicas, needingFrames }) =>
    coldestReplica(replicas) !== undefined && originals.pages.size + needingFrames.length > 0,
);

export default numaSpec({
  name: 'numa-lasting-replicas',
  machines: { memory: memory.provide({ guards: { hasColdReplica } }) },
});
