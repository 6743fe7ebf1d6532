/** Pages go to any node at random, whatever the weights say. */
import { gmsPolicy, gmsSpec } from '../gms/index.ts';

export default gmsSpec({
  name: 'gms-weights-ignored',
  policy: {
    ...gmsPolicy,
    place(eviction, io, node) {
      const others = eviction.members.filter((member) => member !== io.self);
      return gmsPolicy.place(eviction, io, node) && others[io.choose(others.length)];
    },
  },
  settings: { nodes: [{ frames: 1, script: 'r0 r1' }, { frames: 2 }, { frames: 1, oldPages: 1 }] },
});
