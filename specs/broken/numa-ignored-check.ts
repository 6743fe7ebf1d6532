// The periodic check finds memory tight, and replication goes on.
import { memoryRecipes } from '../../actors/numa/memory-context.ts';
import { memory } from '../../actors/numa/memory.ts';
import { numaSpec } from '../numa/spec.ts';

const stopReplicating = memoryRecipes.action(() => {});

export default numaSpec({ memory: memory.provide({ actions: { stopReplicating } }) });
