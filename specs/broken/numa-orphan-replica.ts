// An original is reclaimed without its replicas.
import { memoryRecipes } from '../../actors/numa/memory-context.ts';
import { memory } from '../../actors/numa/memory.ts';
import { numaSpec } from '../numa/spec.ts';

const hasReplicas = memoryRecipes.guard(() => false);

export default numaSpec({ memory: memory.provide({ guards: { hasReplicas } }) });
