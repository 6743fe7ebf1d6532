/** As published: the master is fixed, and nobody takes over when it crashes. */
import { gmsSpec, master, masterRecipes } from '../gms/index.ts';

export default gmsSpec({
  name: 'gms-no-election',
  machines: { master: master.provide({ actions: { watchMaster: masterRecipes.action(() => undefined) } }) },
  settings: { nodes: [{ frames: 1, script: 'r0' }, { frames: 1 }], faults: 1 },
});
