/** An evicted page's frame never returns to the free list. */
import { gmsSpec, node, nodeRecipes } from '../gms/index.ts';

const freeFrame = nodeRecipes.action((context) => {
  context.victim = undefined;
});

export default gmsSpec({
  name: 'gms-frame-leaked',
  machines: { node: node.provide({ actions: { freeFrame } }) },
  settings: { nodes: [{ frames: 1, script: 'r0 r1' }, { frames: 2 }] },
});
