/** A node that serves its global copy keeps it, so the page's next eviction makes a second. */
import { gmsSpec, node, nodeRecipes, singleGlobalCopy } from '../gms/index.ts';

export default gmsSpec({
  name: 'gms-copy-kept-after-hit',
  machines: { node: node.provide({ actions: { giveUpCopy: nodeRecipes.action(() => undefined) } }) },
  // The directories are wrong a few steps earlier, and would be reported first.
  properties: () => [singleGlobalCopy],
  settings: { nodes: [{ frames: 1, script: 'r0 r1 r0 r1' }, { frames: 3 }], epochPages: 3 },
});
