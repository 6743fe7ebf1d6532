/** A node evicts the page that it faulted in last. */
import { present } from '../../src/index.ts';
import { gmsSpec, node, nodeRecipes, selectVictim } from '../gms/index.ts';

const takeOldest = nodeRecipes.action((context, _event, io) => {
  const isGlobal = context.local.frames.size === 0;
  const pages = [...(isGlobal ? context.global : context.local).frames.keys()];
  selectVictim(context, io, present(pages.at(-1), 'a page'), isGlobal);
});

export default gmsSpec({
  name: 'gms-youngest-replaced',
  machines: { node: node.provide({ actions: { takeOldest } }) },
  settings: { nodes: [{ frames: 3, script: 'r0 r1 r2' }, { frames: 1 }] },
});
