/** One server at a time: chapter 4 of Ongaro, "Consensus: Bridging Theory and Practice". */
import { lastChange, membersOf, serverRecipes, termAt } from './context.ts';
import { propose } from './replication.ts';

const { action, guard } = serverRecipes;

export const membershipGuards = {
  /** Until then an earlier leader's change may come back, and two changes that differ need share no majority. */
  hasCommittedInTerm: guard((server) => termAt(server, server.commitIndex) === server.term),
  isChanging: guard((server) => lastChange(server) > server.commitIndex),
  isUnchanging: guard((server) => lastChange(server) <= server.commitIndex),
  wasRemoved: guard(
    (server) => lastChange(server) <= server.commitIndex && !membersOf(server).includes(server.self),
  ),
  mayAdd: guard<'add'>((server, event) => !membersOf(server).includes(event.server)),
  mayRemove: guard<'remove'>((server, event) => {
    const members = membersOf(server);
    return members.length > 1 && members.includes(event.server);
  }),
};

export const membershipActions = {
  proposeMembers: action<'add' | 'remove'>((server, event, io) => {
    const kept = membersOf(server).filter((member) => member !== event.server);
    propose(server, { type: 'members', members: event.type === 'add' ? [...kept, event.server] : kept }, io);
    io.count('changes');
  }),
};
