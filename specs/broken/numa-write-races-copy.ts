// A write does not wait for a copy that is on its way, so the new replica has the old data.
import { memoryRecipes } from '../../actors/numa/memory-context.ts';
import { memory } from '../../actors/numa/memory.ts';
import { originalOf } from '../../actors/numa/normal-cache.ts';
import { numaSpec } from '../numa/spec.ts';

const isLocked = memoryRecipes.guard<'access'>(({ originals }, { block, call }) => {
  const { lock, holders } = originalOf(originals, block);
  return lock !== null && !(lock === 'copying' && call === 'write' && holders.length === 0);
});

export default numaSpec({ memory: memory.provide({ guards: { isLocked } }) });
