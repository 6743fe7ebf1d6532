/** A node takes a view from a peer's holdings and keeps it from its master, which later leads with an older one. */
import { gmsSpec, node, nodeRecipes } from '../gms/index.ts';

export default gmsSpec({
  name: 'gms-master-not-told',
  machines: { node: node.provide({ actions: { tellMaster: nodeRecipes.action(() => undefined) } }) },
  settings: { nodes: [{ frames: 1 }, { frames: 1 }], faults: 1, lossy: true },
});
