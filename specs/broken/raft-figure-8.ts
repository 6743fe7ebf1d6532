/** A leader commits whatever a majority has, even an entry of an earlier term: Figure 8 of the paper. */
import { commitThrough, majorityIndex } from '../../actors/raft/replication.ts';
import { raftSpec, server, serverRecipes } from '../raft/index.ts';

const advanceCommit = serverRecipes.action((leader, _event, io) =>
  commitThrough(leader, majorityIndex(leader), io),
);

export default raftSpec({
  name: 'raft-figure-8',
  machines: { server: server.provide({ actions: { advanceCommit } }) },
});
