/** A candidate counts a vote of an earlier term. Scott et al. found this in akka-raft. */
import { raftSpec, server, serverRecipes } from '../raft/index.ts';

const isVoteOfThisTerm = serverRecipes.guard<'vote'>(
  (candidate, { term, granted }) => granted && term <= candidate.term,
);

export default raftSpec({
  name: 'raft-old-vote-counted',
  machines: { server: server.provide({ guards: { isVoteOfThisTerm } }) },
});
