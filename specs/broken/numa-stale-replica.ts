/** A mapping recalls a page's replicas, and a plain write does not. */
import { originalOf } from '../../actors/numa/normal-cache.ts';
import { memory, memoryRecipes, numaSpec } from '../numa/index.ts';

const mustRecall = memoryRecipes.guard<'access'>(
  ({ originals }, { block, call }) =>
    (call === 'mmap' || call === 'store') && originalOf(originals, block).holders.length > 0,
);

export default numaSpec({
  name: 'numa-stale-replica',
  machines: { memory: memory.provide({ guards: { mustRecall } }) },
});
