/** Mapping a page drops its replicas, but nothing forbids new ones. */
import { memory, memoryRecipes, numaSpec } from '../numa/index.ts';

const mappingForbids = memoryRecipes.guard(() => false);

export default numaSpec({
  name: 'numa-mapped-replica',
  machines: { memory: memory.provide({ guards: { mappingForbids } }) },
});
