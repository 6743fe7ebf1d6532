// Reclaim takes replicas only once no original is left.
import { z } from 'zod';
import { memoryRecipes } from '../../actors/numa/memory-context.ts';
import { memory } from '../../actors/numa/memory.ts';
import { defineScenario } from '../../src/index.ts';
import { numaSpec } from '../numa/spec.ts';

const replicaIsDue = memoryRecipes.guard(() => false);

const spec = numaSpec({ memory: memory.provide({ guards: { replicaIsDue } }) });

// A node needs two blocks to hold an original and a replica at once.
export default defineScenario({
  ...spec,
  parameters: { ...spec.schema.shape, blocks: z.int().min(2).max(64).default(2) },
});
