/** The log: sections 5.3 and 5.4.2 of the paper. */
import { present, type Address } from '../../src/index.ts';
import { membersOf, othersOf, serverRecipes, termAt, type RaftEffects, type Server } from './context.ts';
import type { Command, RaftNote } from './messages.ts';
import { applyOnce } from './store.ts';

const { action, guard } = serverRecipes;

function sendEntries(server: Server, to: Address, io: RaftEffects): void {
  const { term, log, commitIndex, settings } = server;
  const previousIndex = present(server.progress.get(to), 'its progress').next - 1;
  const entries = log.slice(previousIndex, previousIndex + settings.batch);
  io.send(to, {
    type: 'append',
    term,
    previousIndex,
    previousTerm: termAt(server, previousIndex),
    entries,
    commitIndex,
  });
}

/** Adds an entry to the leader's log. A follower that lags gets it after those before. */
export function propose(server: Server, command: Command, io: RaftEffects): void {
  const index = server.log.push({ term: server.term, command });
  for (const other of othersOf(server)) {
    if (!server.progress.has(other)) server.progress.set(other, { next: index, match: 0 });
    if (server.progress.get(other)?.next === index) sendEntries(server, other, io);
  }
}

/** For each member, the last entry that the leader knows it to have, highest first. */
export function matchIndices(server: Server): number[] {
  return membersOf(server)
    .map((member) => (member === server.self ? server.log.length : (server.progress.get(member)?.match ?? 0)))
    .sort((a, b) => b - a);
}

/** The last entry that a majority has. */
export function majorityIndex(server: Server): number {
  const indices = matchIndices(server);
  return indices[indices.length >> 1] ?? 0;
}

/** Applies the entries up to `index`. The leader answers their clients. */
export function commitThrough(server: Server, index: number, io: RaftEffects): void {
  if (index <= server.commitIndex) return;
  for (const { command } of server.log.slice(server.commitIndex, index)) {
    if (command.type !== 'call') continue;
    const answer = applyOnce(server.store, command.client, command.id, command.call);
    if (answer && server.leader === server.self) io.send(command.client, { type: 'reply', ...answer });
  }
  server.commitIndex = index;
  io.note<RaftNote>({ type: 'committed' });
}

export const replicationGuards = {
  lacksPrevious: guard<'append'>(
    (server, { previousIndex, previousTerm }) => termAt(server, previousIndex) !== previousTerm,
  ),
  isOfThisTerm: guard<'appended' | 'refused'>((server, { term }) => term === server.term),
};

export const followerActions = {
  followSender: action((server, _event, io) => {
    server.leader = io.sender;
  }),
  refuse: action<'append'>(({ term, log }, { previousIndex }, io) =>
    io.send(io.sender, {
      type: 'refused',
      term,
      index: Math.max(0, Math.min(log.length, previousIndex - 1)),
    }),
  ),
  /** Only a conflict cuts the log, since a late message may be shorter than one that was acknowledged. */
  storeEntries: action<'append'>((server, { previousIndex, entries }) => {
    const known = entries.findIndex(
      ({ term }, offset) => termAt(server, previousIndex + offset + 1) !== term,
    );
    if (known >= 0) server.log.splice(previousIndex + known, Infinity, ...entries.slice(known));
  }),
  acknowledge: action<'append'>((server, { previousIndex, entries, commitIndex }, io) => {
    const index = previousIndex + entries.length;
    commitThrough(server, Math.min(commitIndex, index), io);
    io.send(io.sender, { type: 'appended', term: server.term, index });
  }),
  redirect: action<'request'>(({ leader }, { id }, io) =>
    io.send(io.sender, { type: 'redirect', id, ...(leader !== undefined && { to: leader }) }),
  ),
};

export const leaderActions = {
  proposeNothing: action((server, _event, io) => propose(server, { type: 'nothing' }, io)),
  proposeCall: action<'request'>((server, { id, call }, io) =>
    propose(server, { type: 'call', client: io.sender, id, call }, io),
  ),
  awaitHeartbeat: action(({ settings }, _event, io) =>
    io.after(settings.heartbeatMicros, { type: 'heartbeat' }, { name: 'timer' }),
  ),
  sendHeartbeats: action((server, _event, io) => {
    for (const other of othersOf(server)) sendEntries(server, other, io);
  }),
  noteMatch: action<'appended'>((server, { index }, io) => {
    const progress = server.progress.get(io.sender);
    if (!progress || index <= progress.match) return;
    progress.match = index;
    progress.next = index + 1;
    if (index < server.log.length) sendEntries(server, io.sender, io);
  }),
  backOff: action<'refused'>((server, { index }, io) => {
    const progress = server.progress.get(io.sender);
    if (!progress || index < progress.match || index + 1 >= progress.next) return;
    progress.next = index + 1;
    sendEntries(server, io.sender, io);
  }),
  /** An entry of an earlier term can be overwritten even though a majority has it: Figure 8. */
  advanceCommit: action((server, _event, io) => {
    const index = majorityIndex(server);
    if (termAt(server, index) === server.term) commitThrough(server, index, io);
  }),
  leaveOffice: action((server) => {
    server.progress.clear();
    server.leader = undefined;
  }),
};
