/** Epochs begin once, in the first view, and end for good when the initiator crashes. */
import { gmsSpec, node, nodeRecipes } from '../gms/index.ts';

const conveneEpochs = nodeRecipes.action(({ view }, _event, io) => {
  if (view?.id === 0 && view.initiator === io.self)
    io.send(`${io.self}/initiator`, { type: 'convene', view });
});

export default gmsSpec({
  name: 'gms-no-initiator',
  machines: { node: node.provide({ actions: { conveneEpochs } }) },
  settings: { nodes: [{ frames: 1, script: 'r0' }, { frames: 2 }], faults: 1 },
});
