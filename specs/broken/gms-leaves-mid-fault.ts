/** A departing node takes itself for empty while a fault waits for its page to be written, and halts with that page back. */
import { gmsSpec, node, nodeRecipes } from '../gms/index.ts';

const isEmpty = nodeRecipes.guard(({ free, profile }) => free === profile.frames);

export default gmsSpec({
  name: 'gms-leaves-mid-fault',
  machines: { node: node.provide({ guards: { isEmpty } }) },
  settings: { nodes: [{ frames: 2, script: 'w0 r1 w0 r1 w0 r1 w0' }], faults: 1, hasty: true },
});
