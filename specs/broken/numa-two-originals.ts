// The directory places a block without looking whether it is cached already.
import { directory, directoryRecipes } from '../../actors/numa/directory.ts';
import { numaSpec } from '../numa/spec.ts';

const isCached = directoryRecipes.guard(() => false);

export default numaSpec({ directory: directory.provide({ guards: { isCached } }) });
