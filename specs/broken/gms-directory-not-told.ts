/** A node discards a global page without telling its directory. */
import { gmsSpec, node, nodeRecipes } from '../gms/index.ts';

export default gmsSpec({
  name: 'gms-directory-not-told',
  machines: { node: node.provide({ actions: { reportDiscard: nodeRecipes.action(() => undefined) } }) },
  settings: { nodes: [{ frames: 1, script: 'r0 r1 r2' }, { frames: 1 }] },
});
