/**
 * As published: a getpage that misses leaves the directory as it is. If it overtook its putpage, the owner
 * reads the disk and writes the page, and is later served the old copy.
 */
import { gmsSpec, node, nodeRecipes } from '../gms/index.ts';

export default gmsSpec({
  name: 'gms-overtaken-putpage',
  machines: { node: node.provide({ actions: { abandonLoan: nodeRecipes.action(() => undefined) } }) },
  settings: { nodes: [{ frames: 1, script: 'r0 r1 w0 r1 r0' }, { frames: 3 }], epochPages: 3 },
});
