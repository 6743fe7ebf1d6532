/** A late, shorter append cuts off entries that were acknowledged. Scott et al. found this in akka-raft. */
import { raftSpec, server, serverRecipes } from '../raft/index.ts';

const storeEntries = serverRecipes.action<'append'>(({ log }, { previousIndex, entries }) => {
  log.splice(previousIndex, Infinity, ...entries);
});

export default raftSpec({
  name: 'raft-short-append',
  machines: { server: server.provide({ actions: { storeEntries } }) },
});
