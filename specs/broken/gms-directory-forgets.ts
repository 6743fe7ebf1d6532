/**
 * As published: a directory's entries die with its node. The next one knows nothing of a global copy that
 * is still there, and grants a second.
 */
import { directory, directoryRecipes, gmsSpec, singleGlobalCopy } from '../gms/index.ts';

export default gmsSpec({
  name: 'gms-directory-forgets',
  machines: {
    directory: directory.provide({ actions: { register: directoryRecipes.action(() => undefined) } }),
  },
  // The directories are wrong a few steps earlier, and would be reported first.
  properties: () => [singleGlobalCopy],
  settings: {
    nodes: [{ frames: 1 }, { frames: 1, script: 'R0 r0 r1 r2 R0 r0' }, { frames: 8 }],
    epochPages: 6,
    faults: 1,
  },
});
