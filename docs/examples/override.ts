// One node of the cluster evicts in the order of arrival. The shipped invariants notice:
//   swapmeet check override.ts --out run.json
//   swapmeet view run.json
import { gmsSpec, node, nodeRecipes, selectVictim } from 'swapmeet/gms';

const firstInFirstOut = node.provide({
  actions: {
    takeOldest: nodeRecipes.action((context, _event, io) => {
      const isGlobal = context.global.frames.size > 0;
      const [first] = (isGlobal ? context.global : context.local).frames.keys();
      if (first !== undefined) selectVictim(context, io, first, isGlobal);
    }),
  },
});

export default gmsSpec({
  name: 'first-in-first-out',
  machines: (name) => (name === 'n1' ? { node: firstInFirstOut } : {}),
});
