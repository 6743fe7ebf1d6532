/** The periodic check finds memory tight, and replication goes on. */
import { memory, memoryRecipes, numaSpec } from '../numa/index.ts';

const stopReplicating = memoryRecipes.action(() => {});

export default numaSpec({
  name: 'numa-ignored-check',
  machines: { memory: memory.provide({ actions: { stopReplicating } }) },
});
