/** A getpage has no time-out, so it waits for ever on a node that has crashed. */
import { gmsSpec, node, nodeRecipes } from '../gms/index.ts';

export default gmsSpec({
  name: 'gms-no-timeout',
  machines: { node: node.provide({ actions: { timeGetpage: nodeRecipes.action(() => undefined) } }) },
  settings: { nodes: [{ frames: 1, script: 'r0 r1 r0' }, { frames: 2 }], faults: 1 },
});
