// A page is unlocked, and the accesses that waited for it are forgotten.
import { memoryRecipes } from '../../actors/numa/memory-context.ts';
import { memory } from '../../actors/numa/memory.ts';
import { originalOf } from '../../actors/numa/normal-cache.ts';
import { numaSpec } from '../numa/spec.ts';

const unlock = memoryRecipes.action<'dropped' | 'kept' | 'refused'>(({ originals }, { block }) => {
  Object.assign(originalOf(originals, block), { lock: null, waiting: [] });
});

export default numaSpec({ memory: memory.provide({ actions: { unlock } }) });
