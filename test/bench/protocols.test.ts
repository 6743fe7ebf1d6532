import { check, parseFault, simulate, Simulation, solveModel, systemOf } from 'swapmeet';
import { describe, expect, test } from 'vitest';
import { Referee } from '../../src/check/generated/referee.ts';
import '../support/built.ts';
import chain, { bugs as chainBugs } from './protocols/chain.ts';
import paxos, { bugs as paxosBugs } from './protocols/paxos.ts';
import { plainQueueing, plainResults } from './protocols/plain-queueing.ts';
import raft, { bugs as raftBugs } from './protocols/small-raft.ts';

/**
 * Plays moves that the checker could make, and gives what they broke. A move is a fault, or `from>to type` for the
 * newest such message or timer that may go; one that is not there is left out, as a correct protocol sends less.
 */
function play(scenario, bug, script) {
  const simulation = new Simulation(systemOf(scenario, { bug }));
  const referee = new Referee(simulation);
  referee.step({ kind: 'next' });
  for (const line of script.trim().split(/\s*[;\n]\s*/)) {
    const [, from, to, type, ballot] = /^(\w+)>(\w+) (\w+)(?: (\d+))?$/.exec(line) ?? [];
    const entry = referee
      .eligible()
      .filter((due) => due.from.address === from && due.to.address === to && due.event.type === type)
      .findLast(({ event }) => !ballot || event.ballot === Number(ballot));
    if (entry) referee.step({ kind: 'deliver', id: entry.id });
    else if (!from && referee.permits(parseFault(line)))
      referee.step({ kind: 'fault', fault: parseFault(line) });
    if (simulation.violations.length > 0) break;
  }
  return simulation.violations.map(({ property }) => property);
}

const each = (names, line) => names.split(' ').map(line).join(';');
const prepare = (p, acceptors) =>
  `${p}>${p} retry; ${each(acceptors, (a) => `${p}>${a} prepare; ${a}>${p} promise`)}`;
const choose = (p, acceptors) => each(acceptors, (a) => `${p}>${a} accept; ${a}>learner accepted`);
const twoValues = `${prepare('p1', 'a1 a2')}; p1>a1 accept; ${prepare('p2', 'a2 a3')}; ${choose('p2', 'a2 a3')}
  ${prepare('p1', 'a2 a1')}; ${choose('p1', 'a1 a2')}`;

const write = 'send wantWrite client; client>s1 write';
const read = (tail) => `send wantRead client; client>${tail} read; ${tail}>client result`;
const announce = (servers) =>
  `master>master leaseOver; ${each(`${servers} client`, (to) => `master>${to} configure`)}`;
const gap = `send suspect master server=s2; master>s2 fence; ${write}; s1>s2 update; ${write}; s1>s2 update
  ${announce('s1 s3')}; ${write}; s1>s3 update; s1>s3 update; s1>s3 update
  ${'s3>client written; s3>s1 ack;'.repeat(3)} ${read('s3')}
  send suspect master server=s3; master>s3 fence; ${announce('s1')}; ${read('s1')}`;

const elect = (node) => `send timeout ${node}; ${node}>n2 requestVote; n2>${node} vote`;
const beat = 'send heartbeat n1; n1>n2 append; n2>n1 appended';

const scripts = {
  'last-promise': twoValues,
  'lowest-promise': twoValues,
  'accept-keeps-promise': `${prepare('p1', 'a1 a2')}; ${prepare('p2', 'a1 a2')}; ${choose('p2', 'a2 a3')}
    p1>a3 accept; ${prepare('p1', 'a1 a3')}; ${choose('p1', 'a1 a2')}`,
  'stale-promises': `p1>p1 retry; p1>a1 prepare; p1>a2 prepare; ${prepare('p2', 'a1 a2')}; ${choose('p2', 'a1 a2')}
    p1>p1 retry; a1>p1 promise; a2>p1 promise; ${choose('p1', 'a1 a2')}`,
  'forgotten-promise': `${prepare('p1', 'a1 a2')}; ${prepare('p2', 'a2 a3')}; crash a2; restart a2
    ${choose('p1', 'a1 a2')}; ${choose('p2', 'a2 a3')}`,
  'no-resend': gap,
  'resend-newest': gap,
  'stale-tail': `send suspect master server=s3; master>s2 configure; ${write}; s1>s2 update; s2>client written
    ${read('s3')}`,
  'commit-old-term': `${elect('n1')}; send write n1; n1>n3 requestVote; ${elect('n3')}; send write n3
    n3>n1 requestVote; ${elect('n1')}; ${beat}; ${beat}; n1>n3 requestVote; ${elect('n3')}`,
};

describe.each([
  ['paxos', paxos, paxosBugs],
  ['chain', chain, chainBugs],
  ['small-raft', raft, raftBugs],
])('%s', (_name, scenario, bugs) => {
  test.each(bugs)('%s breaks the property, in a run that the correct protocol survives', (bug) => {
    expect(play(scenario, bug, scripts[bug])).toHaveLength(1);
    expect(play(scenario, 'none', scripts[bug])).toEqual([]);
  });

  test('passes generated runs without a bug', () => {
    expect(check(scenario, { runs: 50, seed: 1 })).toMatchObject({ ok: true, warnings: [] });
  });
});

test('the queueing model in plain XState has the throughput that analysis gives, on the fast executor', () => {
  const simulation = simulate(plainQueueing(5e6));
  const exact = solveModel({
    clients: 60,
    routing: Array(8).fill(1 / 8),
    thinkSeconds: 0.005,
    serviceSeconds: 194e-6,
    putRatio: 0,
    exact: true,
  });
  expect(simulation.unplanned.size).toBe(0);
  // 57,000 requests fix the rate to well within 1%.
  expect(Math.abs(plainResults(simulation).requests / 5 / exact.throughputPerSecond - 1)).toBeLessThan(0.01);
});
