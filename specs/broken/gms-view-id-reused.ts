/**
 * A master forgets in a crash which view it had. Once all members have crashed the ids begin again, and a
 * directory takes updates of an old view for those of the new one.
 */
import { gmsSpec, master, masterRecipes } from '../gms/index.ts';

const closeRound = masterRecipes.action((context) => {
  context.answers = [];
  context.oldView = undefined;
});

export default gmsSpec({
  name: 'gms-view-id-reused',
  machines: { master: master.provide({ actions: { closeRound } }) },
  settings: { nodes: [{ frames: 1 }, { frames: 1 }], faults: 4, hasty: true },
});
