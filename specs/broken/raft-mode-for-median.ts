/** A leader commits up to the commonest match index, not their median. Scott et al. found this in akka-raft. */
import { termAt } from '../../actors/raft/context.ts';
import { commitThrough, matchIndices } from '../../actors/raft/replication.ts';
import { raftSpec, server, serverRecipes } from '../raft/index.ts';

const advanceCommit = serverRecipes.action((leader, _event, io) => {
  const indices = matchIndices(leader);
  const frequency = (index: number): number => indices.filter((other) => other === index).length;
  const mode = indices.reduce((best, index) => (frequency(index) > frequency(best) ? index : best));
  if (termAt(leader, mode) === leader.term) commitThrough(leader, mode, io);
});

export default raftSpec({
  name: 'raft-mode-for-median',
  machines: { server: server.provide({ actions: { advanceCommit } }) },
});
