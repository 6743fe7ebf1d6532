// A mapping recalls a page's replicas, and a plain write does not.
import { memoryRecipes } from '../../actors/numa/memory-context.ts';
import { memory } from '../../actors/numa/memory.ts';
import { originalOf } from '../../actors/numa/normal-cache.ts';
import { numaSpec } from '../numa/spec.ts';

const mustRecall = memoryRecipes.guard<'access'>(
  ({ originals }, { block, call }) =>
    (call === 'mmap' || call === 'store') && originalOf(originals, block).holders.length > 0,
);

export default numaSpec({ memory: memory.provide({ guards: { mustRecall } }) });
