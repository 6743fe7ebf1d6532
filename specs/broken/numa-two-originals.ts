/** The directory places a block without looking whether it is cached already. */
import { directory, directoryRecipes, numaSpec } from '../numa/index.ts';

const isCached = directoryRecipes.guard(() => false);

export default numaSpec({
  name: 'numa-two-originals',
  machines: { directory: directory.provide({ guards: { isCached } }) },
});
