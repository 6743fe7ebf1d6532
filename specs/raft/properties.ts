/** Figure 3 of the paper, and what clients see. Logs and memberships are read here by code that the servers do not share. */
import type { Entry, RaftNote } from '../../actors/raft/messages.ts';
import { server } from '../../actors/raft/server.ts';
import {
  always,
  alwaysEventually,
  linearizable,
  monitor,
  registerModel,
  sometimes,
  type Address,
  type Property,
  type Verdict,
  type World,
} from '../../src/index.ts';

type Server = ReturnType<typeof serversOf>[number];

function serversOf(world: World): ReturnType<typeof world.all<typeof server>> {
  return world.all(server);
}

const leadersOf = (world: World): Server[] => serversOf(world).filter((each) => each.matches('leader'));
const textOf = (entry: Entry | undefined): string | undefined => JSON.stringify(entry);

/** Every membership that its log has held, oldest first. */
function membershipsOf({ context: { settings, log } }: Server): (readonly Address[])[] {
  const memberships = [settings.founders];
  for (const { command } of log) if (command.type === 'members') memberships.push(command.members);
  return memberships;
}

const electionSafety = monitor<RaftNote, Map<number, Address>>(
  'a term has at most one leader',
  ({ by, note }, world, leaders) => {
    if (note.type !== 'elected') return true;
    const { term } = world.actor(by, server).context;
    const earlier = leaders.get(term) ?? by;
    leaders.set(term, earlier);
    return earlier === by || `${earlier} and ${by} were both elected in term ${term}`;
  },
  new Map(),
);

function matchUpToCommonEntry(a: Server, b: Server): Verdict {
  const other = b.context.log;
  const differs = a.context.log.findIndex(({ term }, at) => term !== other[at]?.term);
  const common = differs < 0 ? -1 : a.context.log.findLastIndex(({ term }, at) => term === other[at]?.term);
  return (
    common <= differs ||
    `${a.address} and ${b.address} share entry ${common + 1}, but not entry ${differs + 1}`
  );
}

const logMatching = always('logs that share an entry share all before it', (world) => {
  const servers = serversOf(world);
  for (const [index, a] of servers.entries())
    for (const b of servers.slice(index + 1)) {
      const verdict = matchUpToCommonEntry(a, b);
      if (verdict !== true) return verdict;
    }
  return true;
});

/** Each committed entry, with the term of the server that first committed it. */
type Committed = { text: string | undefined; inTerm: number }[];

const committedEntriesLast = monitor<RaftNote, Committed>(
  'a committed entry is never lost',
  ({ by, note }, world, committed) => {
    if (note.type !== 'committed' && note.type !== 'elected') return true;
    const { log, commitIndex, term } = world.actor(by, server).context;
    for (let at = 0; at < commitIndex; at++) {
      const text = textOf(log[at]);
      if ((committed[at] ??= { text, inTerm: term }).text !== text)
        return `${by} commits entry ${at + 1} of term ${log[at]?.term}, where another was committed`;
    }
    for (const { address, context } of leadersOf(world)) {
      const lost = committed.findIndex(
        ({ text, inTerm }, at) => inTerm < context.term && text !== textOf(context.log[at]),
      );
      if (lost >= 0)
        return `${address} leads term ${context.term} without entry ${lost + 1}, which was committed in term ${committed[lost]?.inTerm}`;
    }
    return true;
  },
  [],
);

const commitsHaveMajorities = monitor<RaftNote, { highest: number }>(
  'a majority holds an entry when it is committed',
  ({ by, note }, world, memory) => {
    if (note.type !== 'committed') return true;
    const leader = world.actor(by, server);
    const { log, commitIndex } = leader.context;
    if (commitIndex <= memory.highest) return true;
    memory.highest = commitIndex;
    const termIn = (entries: readonly Entry[]): number | undefined => entries[commitIndex - 1]?.term;
    const members = membershipsOf(leader).at(-1) ?? [];
    const holders = members.filter(
      (member) => termIn(world.actor(member, server).context.log) === termIn(log),
    );
    return (
      2 * holders.length > members.length ||
      `${by} commits entry ${commitIndex}, which ${holders.length} of ${members.length} members hold`
    );
  },
  { highest: 0 },
);

const commitsAreHeld = always('a server holds all that it has committed', (world) => {
  const short = serversOf(world).find(({ context }) => context.log.length < context.commitIndex);
  return (
    !short ||
    `${short.address} has committed ${short.context.commitIndex} entries, and holds ${short.context.log.length}`
  );
});

const acknowledgementsHold = always('a follower keeps what it has acknowledged', (world) => {
  for (const { address, context } of leadersOf(world))
    for (const [follower, { match }] of context.progress) {
      const { term, log } = world.actor(follower, server).context;
      if (term === context.term && log.length < match)
        return `${follower} told ${address} that it has entry ${match}, and holds ${log.length}`;
    }
  return true;
});

/** Doing nothing is safe, and would show only as a long wait. */
const commitsAreMade = always('a leader commits what a majority has acknowledged in its term', (world) => {
  for (const leader of leadersOf(world)) {
    const { log, term, commitIndex, progress } = leader.context;
    const next = log.findIndex((entry, at) => at >= commitIndex && entry.term === term) + 1;
    if (next === 0) continue;
    const members = membershipsOf(leader).at(-1) ?? [];
    const holders = members.filter(
      (member) => member === leader.address || (progress.get(member)?.match ?? 0) >= next,
    );
    if (2 * holders.length > members.length)
      return `${holders.join(', ')} hold entry ${next}, and ${leader.address} has not committed it`;
  }
  return true;
});

export const safety: readonly Property[] = [
  electionSafety,
  logMatching,
  committedEntriesLast,
  commitsHaveMajorities,
  commitsAreHeld,
  acknowledgementsHold,
  commitsAreMade,
];

export const clientsSeeOneRegister = linearizable('the register is linearizable', registerModel());

export const progress = alwaysEventually(
  'while majorities are up, a leader commits its whole log',
  (world) => {
    if (leadersOf(world).some(({ context }) => context.commitIndex === context.log.length)) return true;
    const hasMajority = (members: readonly Address[]): boolean =>
      2 * members.filter((member) => world.actor(member).up).length > members.length;
    // A server goes by its last membership, and by the one before if that is overwritten.
    return (
      !serversOf(world).every((each) => membershipsOf(each).slice(-2).every(hasMajority)) || 'no leader has'
    );
  },
);

export const cases = {
  commit: sometimes('an entry is committed', (world) =>
    serversOf(world).some(({ context }) => context.commitIndex > 0),
  ),
  rivals: sometimes('two servers lead at once', (world) => leadersOf(world).length > 1),
  conflict: sometimes('two logs conflict', (world) => {
    const servers = serversOf(world);
    return servers.some((a) =>
      servers.some((b) => a.context.log.some(({ term }, at) => (b.context.log[at]?.term ?? term) !== term)),
    );
  }),
  changes: sometimes('the membership changes twice', (world) =>
    leadersOf(world).some((each) => each.matches('leader.steady') && membershipsOf(each).length > 2),
  ),
};
