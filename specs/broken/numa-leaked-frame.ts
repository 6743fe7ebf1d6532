// The frame of a reclaimed original is never freed.
import { memoryRecipes } from '../../actors/numa/memory-context.ts';
import { memory } from '../../actors/numa/memory.ts';
import { numaSpec } from '../numa/spec.ts';

const freeFrame = memoryRecipes.action(() => {});

export default numaSpec({ memory: memory.provide({ actions: { freeFrame } }) });
