/** The periodic check finds memory tight, and replication goes on. */
import { memory, memoryRecipes, numaSpec } from '../numa/index.ts';

const stopReplicating = memoryRecipes.action((_context, _event, io) => io.level('tight', 1));

export default numaSpec({
  name: 'numa-ignored-check',
  machines: { memory: memory.provide({ actions: { stopReplicating } }) },
});
