/** Reclaim takes replicas only once no original is left. */
import { memory, memoryRecipes, numaSpec } from '../numa/index.ts';

const replicaIsDue = memoryRecipes.guard(() => false);

export default numaSpec({
  name: 'numa-originals-first',
  machines: { memory: memory.provide({ guards: { replicaIsDue } }) },
  // A node needs two blocks to hold an original and a replica at once.
  settings: { blocks: 2 },
});
