/** Terms and elections: sections 5.1, 5.2 and 5.4.1 of the paper. */
import {
  lastChange,
  membersOf,
  othersOf,
  serverRecipes,
  termAt,
  type RaftEffects,
  type Server,
} from './context.ts';
import type { PeerMessage, RaftNote } from './messages.ts';

const { action, guard } = serverRecipes;
type FromPeer = PeerMessage['type'];

/** It shares its name with a leader's heartbeat, so each replaces the other. */
function restartTimer({ settings }: Server, io: RaftEffects): void {
  io.after(settings.electionMicros * (1 + io.fraction()), { type: 'timeout' }, { name: 'timer' });
}

export const electionGuards = {
  isStale: guard<FromPeer>((server, { term }) => term < server.term),
  isNewer: guard<FromPeer>((server, { term }) => term > server.term),
  /** One that is being removed may hold the only log that can win, so it stands until the change is committed. */
  mayStand: guard(
    (server) => membersOf(server).includes(server.self) || lastChange(server) > server.commitIndex,
  ),
  /** A removed server hears no more heartbeats, and would unseat every leader. */
  isDisruptive: guard<'requestVote'>(
    (server, { candidate }) => server.leader !== undefined && !membersOf(server).includes(candidate),
  ),
  isVoteOfThisTerm: guard<'vote'>((server, { term, granted }) => granted && term === server.term),
  hasMajority: guard((server) => {
    const members = membersOf(server);
    return 2 * server.votes.filter((voter) => members.includes(voter)).length > members.length;
  }),
};

export const electionActions = {
  adoptTerm: action<FromPeer>((server, { term }) => {
    if (term <= server.term) return;
    server.term = term;
    server.votedFor = server.leader = undefined;
  }),
  awaitLeader: action((server, _event, io) => restartTimer(server, io)),
  forgetLeader: action((server) => {
    server.leader = undefined;
  }),
  campaign: action((server, _event, io) => {
    const { self, log } = server;
    server.term++;
    server.votedFor = self;
    server.votes = [self];
    io.count('campaigns');
    for (const other of othersOf(server))
      io.send(other, {
        type: 'requestVote',
        term: server.term,
        candidate: self,
        lastIndex: log.length,
        lastTerm: termAt(server, log.length),
      });
  }),
  answerCandidate: action<'requestVote'>((server, { term, candidate, lastIndex, lastTerm }, io) => {
    const ownLastTerm = termAt(server, server.log.length);
    const isUpToDate = lastTerm > ownLastTerm || (lastTerm === ownLastTerm && lastIndex >= server.log.length);
    const granted = term === server.term && isUpToDate && (server.votedFor ?? candidate) === candidate;
    if (granted) {
      server.votedFor = candidate;
      restartTimer(server, io);
    }
    io.send(candidate, { type: 'vote', term: server.term, granted });
  }),
  countVote: action(({ votes }, _event, io) => {
    if (!votes.includes(io.sender)) votes.push(io.sender);
  }),
  discardVotes: action((server) => {
    server.votes = [];
  }),
  takeOffice: action((server, _event, io) => {
    server.leader = server.self;
    io.note<RaftNote>({ type: 'elected' });
    io.count('elections');
  }),
};
