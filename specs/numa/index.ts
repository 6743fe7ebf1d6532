/** Published as `swapmeet/numa`. */
export { directory, directoryRecipes } from '../../actors/numa/directory.ts';
export { memoryRecipes } from '../../actors/numa/memory-context.ts';
export { memory } from '../../actors/numa/memory.ts';
export type { Placement } from '../../actors/numa/placement.ts';
export type { NumaMessage, NumaNote } from '../../actors/numa/messages.ts';
export { thread, threadRecipes } from '../../actors/numa/thread.ts';
export type { Variant } from '../variant.ts';
export type { NumaResult } from './results.ts';
export { numaScenario } from './scenario.ts';
export { numaSpec } from './spec.ts';
export type { Machines } from './system.ts';
