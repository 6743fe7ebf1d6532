/** The frame of a reclaimed original is never freed. */
import { memory, memoryRecipes, numaSpec } from '../numa/index.ts';

const freeFrame = memoryRecipes.action(() => {});

export default numaSpec({
  name: 'numa-leaked-frame',
  machines: { memory: memory.provide({ actions: { freeFrame } }) },
});
