/** A dirty page goes global without being written first, as section 6 of Feeley et al. proposes. */
import { gmsSpec, node } from '../gms/index.ts';

export default gmsSpec({
  name: 'gms-dirty-page-forwarded',
  machines: { node: node.provide({ guards: { victimIsDirty: () => false } }) },
  settings: { nodes: [{ frames: 1, script: 'w0 r1' }, { frames: 2 }] },
});
