/** A node counts its own accesses as remote, and so replicates its own originals. */
import { memory, memoryRecipes, numaSpec } from '../numa/index.ts';

const isRemote = memoryRecipes.guard(() => true);

export default numaSpec({
  name: 'numa-local-replica',
  machines: { memory: memory.provide({ guards: { isRemote } }) },
});
