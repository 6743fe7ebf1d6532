import fc from 'fast-check';
import { expect, test } from 'vitest';
import { always, check, replay, sometimes } from '../../src/index.ts';
import { cases, Tally } from '../support/cases.ts';
import { explore, keyOf } from './brute-force/explorer.ts';
import {
  allHold,
  describeActors,
  describeMessage,
  describeNote,
  mayDuplicate,
  protocols,
  waitingProtocols,
} from './brute-force/protocols.ts';
import { deliverable, describeTimer, firstSteps, stepsFrom } from './brute-force/steps.ts';
import { actorsOf, remembering, systemOf, withClaim } from './brute-force/system.ts';
import { failureOf, isDeadlock } from './brute-force/verdicts.ts';

const { numRuns, seed, timeoutMillis } = cases(800);

const search = (system, { nodes }) =>
  check(system, { exhaustive: true, budgets: { states: 3 * nodes.length + 50 } });

/** Each duplicate may cause one more reply, so a search that counts them may have no end. */
const mayBeEndless = ({ edges }) => edges.some(({ edge }) => edge.inexact && edge.kind !== 'duplicate');

function compareStates(protocol, system, { most, observations }, tally) {
  const seen = new Set();
  const see = (observation) => Boolean(seen.add(observation));
  const within = system.explore.boundary ?? (() => true);
  const properties = [
    always('seen', (world) => see(describeActors(actorsOf(world)))),
    // A monitor may be asked about a step that turns out to cross the boundary.
    remembering(
      (by, value, memory, world) => !within(world) || see(describeNote(by, value, memory, actorsOf(world))),
    ),
    sometimes('wanted', (world) => allHold(protocol.wanted, actorsOf(world))),
  ];
  const outcome = search({ ...system, properties }, most);
  const invented = [...seen].filter((each) => !observations.has(each));
  if (outcome.exhausted && mayBeEndless(most) && invented.length === 0) return tally.add('endless');
  expect({
    failure: outcome.failure,
    exhausted: outcome.exhausted,
    missed: [...observations].filter((each) => !seen.has(each)),
    invented,
  }).toEqual({ missed: [], invented: [] });

  const reached = most.nodes.some(({ state }) => allHold(protocol.wanted, state.actors));
  expect([outcome.sometimes[0].reached, outcome.ok], 'sometimes').toEqual([reached, reached]);
  tally.add(reached ? 'sometimes reached' : 'sometimes missed');

  // A search need not hold a duplicate as a state of its own.
  if (mayDuplicate(protocol)) return;
  expect([outcome.states, outcome.depth], 'states and depth').toEqual([
    most.nodes.length,
    most.nodes.at(-1).depth,
  ]);
  tally.add('states counted');
}

function moveOf({ move, subject, fault }) {
  if (fault) return fault.kind === 'send' ? `poke ${fault.to}` : `${fault.kind} ${fault.host}`;
  const { purpose, from, to, event, name, patient } = subject;
  if (purpose === 'timer') return `fire ${describeTimer(to, name, patient)}`;
  return `${move.kind} ${describeMessage(from, to, event)}`;
}

/** On a duplicating network, the run to a deadlock may leave out deliveries that change no actor. */
function isStuck(protocol, state) {
  const states = new Map([['', state]]);
  for (const each of states.values()) {
    const edges = stepsFrom(protocol, each);
    if (isDeadlock(protocol, { state: each, edges })) return true;
    if (!protocol.network.duplicating || states.size > 5000) return false;
    for (const { kind, next } of edges)
      if (kind === 'deliver' && describeActors(next.actors) === describeActors(state.actors))
        states.set(keyOf(protocol, next), next);
  }
  return false;
}

/** The brute force must be able to make the same moves, and so allow each loss, fault and patient timer. */
function expectLegal(protocol, system, counterexample) {
  const { steps, simulation, violation, parting } = replay(system, counterexample, { follow: true });
  expect(parting).toBeUndefined();
  const moves = steps.slice(1).map(moveOf);
  const endsOf = (taken) => [
    ...new Map(
      taken.filter(({ within }) => within).map(({ next }) => [keyOf(protocol, next), next]),
    ).values(),
  ];
  let states = endsOf(firstSteps(protocol));
  for (const move of moves) {
    const possible = states.flatMap((state) => stepsFrom(protocol, state));
    states = endsOf(possible.filter(({ kind, subject }) => `${kind} ${subject}` === move));
  }
  const end = describeActors(actorsOf(simulation.world));
  const fits = (state) =>
    describeActors(state.actors) === end && (violation.kind !== 'deadlock' || isStuck(protocol, state));
  expect(states.some(fits), `a legal run: ${moves.join('; ')}`).toBe(true);
}

function compareVerdicts(protocol, claim, system, { least, most }, tally) {
  const { kind } = claim;
  const { order, duplicating } = protocol.network;
  const isInvariant = kind === 'always' || kind === 'monitor';
  const claimed = withClaim(system, protocol, claim);
  const { ok, complete, exhausted, failure, counterexample, remarks } = search(claimed, most);
  if (exhausted && mayBeEndless(most)) return;
  if (duplicating && !isInvariant && !ok && !complete && !failure && !exhausted)
    return tally.add('not judged');

  // These two differ only on a duplicating network, where either verdict is then allowed.
  const certain = failureOf(protocol, claim, least, { duplicatesLoop: false });
  const possible = duplicating ? failureOf(protocol, claim, most, { duplicatesLoop: true }) : certain;
  // The manual allows a pass thanks to duplicates where the network is a set, and the outcome then says so.
  const excused = order === 'unordered' && !isInvariant && /rest on duplicates/.test(remarks.join());
  if (ok && certain && excused) return tally.add('rests on duplicates');
  if (!failure) {
    expect({ ok, missed: certain }, `the verdict on ${kind}`).toEqual({ ok: true });
    return tally.add(`${kind} holds`);
  }
  expect(possible, `a real failure: ${failure.reason}`).toBeDefined();
  expect(failure.kind).toBe(isInvariant ? 'invariant' : kind === 'deadlock' ? kind : 'liveness');
  expectLegal(protocol, claimed, counterexample);
  tally.add(`fails ${possible.how}`);

  if (possible.depth === undefined || mayDuplicate(protocol)) return;
  expect(counterexample.moves.length - 1, 'the shortest run').toBe(possible.depth);
  tally.add('shortest run');
}

const networkOf = ({ order, lossy, duplicating }) =>
  `${order}${lossy ? ' lossy' : ''}${duplicating ? ' duplicating' : ''}`;

function featuresOf({ network }, { nodes, edges }) {
  const features = new Set([networkOf(network)]);
  for (const { edge } of edges) {
    features.add(edge.counted ? `fault ${edge.kind}` : edge.kind);
    for (const feature of edge.features) features.add(feature);
    if (edge.notes.length > 0) features.add('note');
    if (edge.next.faults === 2) features.add('two faults');
  }
  if (nodes.some((node) => node.edges.some(({ within }) => !within))) features.add('boundary');
  if (features.has('equal messages') && features.has('patient timer'))
    features.add(`equal messages and a patient timer, ${networkOf(network)}`);
  return features;
}

/** What befalls the first messages of their channels, which only their receivers can keep waiting. */
function waitsOf(protocol, { nodes }) {
  const found = new Set();
  if (protocol.network.unhandled !== 'stay') return found;
  const heads = (state) => deliverable({ ...protocol, network: { order: protocol.network.order } }, state);
  const waiting = (state) => {
    const ready = deliverable(protocol, state);
    return heads(state)
      .filter((message) => !ready.includes(message))
      .map(({ text }) => text);
  };
  for (const { state, edges } of nodes) {
    const before = waiting(state);
    if (before.length > 0) found.add(`a message waits, ${networkOf(protocol.network)}`);
    for (const { kind, subject, next } of edges) {
      if (kind === 'drop' && before.includes(subject)) found.add('a waiting message is lost');
      if (deliverable(protocol, next).some(({ text }) => before.includes(text)))
        found.add(kind === 'crash' ? 'a crash wakes a message' : 'a message wakes');
      const after = waiting(next);
      if (deliverable(protocol, state).some(({ text }) => after.includes(text)))
        found.add('a message waits again');
    }
  }
  return found;
}

const networks = ['unordered', 'fifo'].flatMap((order) =>
  ['', ' lossy', ' duplicating', ' lossy duplicating'].map((rest) => order + rest),
);
const features = [
  ...networks,
  ...networks.map((network) => `equal messages and a patient timer, ${network}`),
  ...['crash', 'leave', 'join', 'drop', 'duplicate'].map((kind) => `fault ${kind}`),
  ...['two faults', 'restart', 'recover', 'leave handled', 'halt', 'message to a down host'],
  ...['drop', 'duplicate', 'poke', 'send to self', 'send within a host', 'choose', 'weighted', 'note'],
  ...[
    'hasty timer',
    'named timer',
    'unnamed timer',
    'timer cancelled',
    'timer set anew',
    'timer lost with its host',
  ],
  ...['boundary', 'states counted', 'shortest run', 'sometimes reached', 'sometimes missed'],
  ...['always', 'monitor', 'deadlock'].flatMap((kind) => [`${kind} holds`, `fails ${kind}`]),
  ...['eventually', 'alwaysEventually'].flatMap((kind) => [
    `${kind} holds`,
    `fails ${kind} by a stop`,
    `fails ${kind} by a loop`,
  ]),
];

function compareAll(arbitrary, runs, wanted) {
  const tally = new Tally();
  const agree = (protocol) => {
    const explored = explore(protocol);
    if (!explored?.most.nodes.length) return tally.add('too large, or out of bounds');
    const system = systemOf(protocol);
    compareStates(protocol, system, explored, tally);
    for (const claim of protocol.claims) compareVerdicts(protocol, claim, system, explored, tally);
    tally.add('compared', ...featuresOf(protocol, explored.least), ...waitsOf(protocol, explored.least));
  };
  fc.assert(fc.property(arbitrary, agree), { seed, numRuns: runs });
  expect(tally.missing(wanted)).toEqual([]);
  expect(tally.counts.compared).toBeGreaterThan(runs / 2);
  expect(tally.counts['not judged'] ?? 0).toBeLessThan(runs / 3);
  expect(tally.counts.endless ?? 0).toBeLessThan(runs / 10);
}

test(
  'a search finds what brute force finds in generated protocols',
  () => compareAll(protocols, numRuns, features),
  timeoutMillis,
);

test(
  'it does so too where unhandled messages stay in flight',
  () =>
    compareAll(waitingProtocols, Math.ceil(numRuns / 4), [
      ...networks.map((network) => `a message waits, ${network}`),
      ...['a message wakes', 'a message waits again', 'a waiting message is lost', 'a crash wakes a message'],
      ...['patient timer while a message waits', 'states counted', 'shortest run'],
      ...[
        'deadlock holds',
        'fails deadlock',
        'eventually holds',
        'fails eventually by a stop',
        'fails eventually by a loop',
      ],
    ]),
  timeoutMillis,
);
