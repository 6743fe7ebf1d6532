/** A leader changes the membership before it has committed an entry of its own term, as Ongaro reported in 2015. */
import { raftSpec, server, serverRecipes } from '../raft/index.ts';

const hasCommittedInTerm = serverRecipes.guard(() => true);

export default raftSpec({
  name: 'raft-early-change',
  machines: { server: server.provide({ guards: { hasCommittedInTerm } }) },
});
