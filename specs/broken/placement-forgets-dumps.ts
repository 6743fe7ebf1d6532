/** After a crash, the kernel takes a process that was dumped for one that has left, and drops it. */
import { kernel, kernelRecipes, placementSpec, type PlacementNote } from '../placement/index.ts';

const revive = kernelRecipes.action(({ processes }, _event, io) => {
  for (const { pid, dumps } of [...processes.values()]) {
    io.note<PlacementNote>({ type: 'revived', pid });
    if (dumps > 0) processes.delete(pid);
    else io.send(io.self, { type: 'exec', pid });
  }
});

export default placementSpec({
  name: 'placement-forgets-dumps',
  machines: { kernel: kernel.provide({ actions: { revive } }) },
});
