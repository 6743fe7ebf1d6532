/** A page is unlocked, and the accesses that waited for it are forgotten. */
import { originalOf } from '../../actors/numa/normal-cache.ts';
import { memory, memoryRecipes, numaSpec } from '../numa/index.ts';

const unlock = memoryRecipes.action<'dropped' | 'kept' | 'refused'>(({ originals }, { block }) => {
  Object.assign(originalOf(originals, block), { lock: null, waiting: [] });
});

export default numaSpec({
  name: 'numa-lost-wakeup',
  machines: { memory: memory.provide({ actions: { unlock } }) },
});
