// Mapping a page drops its replicas, but nothing forbids new ones.
import { memoryRecipes } from '../../actors/numa/memory-context.ts';
import { memory } from '../../actors/numa/memory.ts';
import { numaSpec } from '../numa/spec.ts';

const mappingForbids = memoryRecipes.guard(() => false);

export default numaSpec({ memory: memory.provide({ guards: { mappingForbids } }) });
