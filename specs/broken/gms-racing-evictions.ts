/**
 * As published: a putpage does not depend on the directory's answer. Two nodes that both hold a shared
 * page, and do not know it, each send theirs to global memory.
 */
import { directory, gmsSpec } from '../gms/index.ts';

export default gmsSpec({
  name: 'gms-racing-evictions',
  machines: { directory: directory.provide({ guards: { isLastCopy: () => true } }) },
  settings: { nodes: [{ frames: 1, script: 'R0 r0' }, { frames: 1, script: 'R0 r0' }, { frames: 2 }] },
});
