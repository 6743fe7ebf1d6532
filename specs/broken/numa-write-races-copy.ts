/** A write does not wait for a copy that is on its way, so the new replica has the old data. */
import { originalOf } from '../../actors/numa/normal-cache.ts';
import { memory, memoryRecipes, numaSpec } from '../numa/index.ts';

const isLocked = memoryRecipes.guard<'access'>(({ originals }, { block, call }) => {
  const { lock, holders } = originalOf(originals, block);
  return lock !== null && !(lock === 'copying' && call === 'write' && holders.length === 0);
});

export default numaSpec({
  name: 'numa-write-races-copy',
  machines: { memory: memory.provide({ guards: { isLocked } }) },
});
