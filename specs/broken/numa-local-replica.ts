// A node counts its own accesses as remote, and so replicates its own originals.
import { memoryRecipes } from '../../actors/numa/memory-context.ts';
import { memory } from '../../actors/numa/memory.ts';
import { numaSpec } from '../numa/spec.ts';

const isRemote = memoryRecipes.guard(() => true);

export default numaSpec({ memory: memory.provide({ guards: { isRemote } }) });
