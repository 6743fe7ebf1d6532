/** A page that should be forwarded is never sent. */
import { gmsSpec, node, nodeRecipes } from '../gms/index.ts';

export default gmsSpec({
  name: 'gms-page-vanishes',
  machines: { node: node.provide({ actions: { putpage: nodeRecipes.action(() => undefined) } }) },
  settings: { nodes: [{ frames: 1, script: 'r0 r1' }, { frames: 2 }] },
});
