/** An original is reclaimed without its replicas. */
import { memory, memoryRecipes, numaSpec } from '../numa/index.ts';

const hasReplicas = memoryRecipes.guard(() => false);

export default numaSpec({
  name: 'numa-orphan-replica',
  machines: { memory: memory.provide({ guards: { hasReplicas } }) },
});
