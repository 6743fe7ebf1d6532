/** A candidate counts a duplicated vote again. Scott et al. found this in akka-raft. */
import { raftSpec, server, serverRecipes } from '../raft/index.ts';

const countVote = serverRecipes.action(({ votes }, _event, io) => void votes.push(io.sender));

export default raftSpec({
  name: 'raft-voter-counted-twice',
  machines: { server: server.provide({ actions: { countVote } }) },
});
