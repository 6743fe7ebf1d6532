/** The kernel lets any process be dumped, whatever pipes, sockets or children it has. */
import { kernel, kernelRecipes, placementSpec } from '../placement/index.ts';

export default placementSpec({
  name: 'placement-dumps-pipes',
  machines: { kernel: kernel.provide({ guards: { isTied: kernelRecipes.guard(() => false) } }) },
});
