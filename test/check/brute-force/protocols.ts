/** Small random protocols, as plain data that both swapmeet and the brute force can be given. */
import fc from 'fast-check';

const mostly = (usual, ...rare) =>
  fc.oneof({ arbitrary: fc.constant(usual), weight: 3 }, fc.constantFrom(...rare));
const weighing = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const doing = (does, fields = {}) => fc.record({ does: fc.constant(does), ...fields });

const send = doing('send', {
  to: fc.constantFrom('next', 'next', 'next', 'previous', 'sender', 'self', 'neighbour'),
  type: fc.constantFrom('ask', 'tell'),
  value: mostly(0, 1),
  copies: mostly(1, 2, 2, 3),
});
const timer = doing('after', { name: fc.constantFrom('x', 'x', 'y', undefined), patient: fc.boolean() });
const simple = weighing(
  [8, send],
  [5, timer],
  [3, doing('count')],
  // Unlike a count that wraps round, this tells one delivery from two however many duplicates may follow.
  [5, doing('climb')],
  [1, doing('keep')],
  [2, doing('cancel', { name: fc.constantFrom('x', 'y') })],
  [3, doing('note')],
  [1, doing('halt')],
);
const choice = doing('choose', {
  weights: fc.constantFrom(undefined, undefined, [1, 3], [0, 1], [2, 0]),
  branches: fc.tuple(simple, simple),
});
const effect = weighing([9, simple], [1, choice]);

const rule = fc.record({
  state: mostly(undefined, 'idle', 'busy'),
  ifCount: mostly(undefined, 0, 1, 2),
  target: fc.constantFrom(undefined, undefined, undefined, 'idle', 'busy', 'done'),
  effects: fc.array(effect, { minLength: 1, maxLength: 3 }),
  relentless: mostly(false, true),
});
const rules = fc.array(rule, { minLength: 1, maxLength: 2 });
const rareRules = weighing([2, fc.constant([])], [1, rules]);

/** Equal messages, all of which a patient timer must wait for. */
const burst = fc.tuple(send, timer).map(([sending, waiting]) => [
  { ...sending, to: 'next', copies: Math.max(sending.copies, 2) },
  { ...waiting, patient: true },
]);

const member = fc.record({
  start: weighing([3, fc.array(weighing([2, send], [1, timer], [2, effect]), { maxLength: 2 })], [1, burst]),
  on: fc.record({ ask: rules, tell: rules, tick: rules, poke: rareRules, leave: rareRules }),
  fuel: fc.constantFrom(1, 1, 2),
  durable: fc.constantFrom(undefined, ['count'], ['count', 'fuel']),
  awaited: fc.boolean(),
});

const fact = fc.oneof(
  fc.record({ actor: fc.nat(3), field: fc.constant('count'), is: fc.constantFrom(1, 2, 0) }),
  fc.record({
    actor: fc.nat(3),
    field: fc.constant('state'),
    is: fc.constantFrom('busy', 'done', 'idle', 'down'),
  }),
);
const facts = weighing([2, fc.tuple(fact)], [1, fc.tuple(fact, fact)]);
const claiming = (kind, fields = {}) => fc.record({ kind: fc.constant(kind), ...fields });

const layouts = [
  ...Array(4).fill(['a', 'b']),
  ['a', 'a2', 'b'],
  ['a', 'b', 'b2'],
  ['a', 'b', 'c'],
  ['a', 'b', 'a2', 'c'],
];
const hostOf = (address) => address[0];

const drawn = fc.record({
  members: fc
    .constantFrom(...layouts)
    .chain((addresses) => fc.record(Object.fromEntries(addresses.map((address) => [address, member])))),
  network: fc.record({
    order: fc.constantFrom('unordered', 'fifo'),
    lossy: mostly(false, true),
    duplicating: fc.constantFrom(false, false, true),
  }),
  faults: fc.subarray(['crash', 'restart', 'leave', 'join', 'loss', 'duplication']),
  maxFaults: fc.constantFrom(0, 0, 1, 1, 1, 2),
  fallible: fc.constantFrom(['a'], ['b'], undefined),
  offline: mostly([], ['b']),
  maxInFlight: mostly(undefined, 2, 3),
  maxCount: mostly(undefined, undefined, 1),
  wanted: facts,
  claims: fc.tuple(
    fc.oneof(claiming('always', { facts }), claiming('monitor', { memory: fc.nat(2) })),
    claiming('deadlock'),
    fc.oneof(claiming('eventually', { facts }), claiming('alwaysEventually', { facts })),
  ),
});

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const flat = (effects) => effects.flatMap((each) => each.branches ?? each);

/** Whether a rule could fill the network or loop within a step. Such a rule burns fuel. */
function needsFuel(type, { effects, relentless }, host) {
  const made = ({ does, copies, name, branches }) => {
    if (branches) return Math.max(...branches.map(made));
    return does === 'send' ? copies : Number(does === 'after' && !(name && relentless));
  };
  const mayLoop = ({ does, to, type: sent }) =>
    does === 'send' &&
    (to === 'sender' || hostOf(to) === host) &&
    (type === 'tell' || (type === 'ask' && sent === 'ask'));
  return sum(effects.map(made)) > (type === 'poke' ? 0 : 1) || flat(effects).some(mayLoop);
}

function actorOf(address, { start, on, ...rest }, addresses) {
  const host = hostOf(address);
  const at = addresses.indexOf(address);
  const others = [...addresses.slice(at), ...addresses.slice(0, at)].filter((each) => hostOf(each) !== host);
  const receivers = {
    next: others[0],
    previous: others.at(-1),
    sender: 'sender',
    self: address,
    neighbour: addresses.find((each) => each !== address && hostOf(each) === host) ?? others[0],
  };
  const addressed = (each) => ({
    ...each,
    ...(each.to && { to: receivers[each.to] }),
    ...(each.branches && { branches: each.branches.map(addressed) }),
  });
  const rules = Object.entries(on).flatMap(([type, list]) =>
    list.map(({ relentless, ...each }) => {
      const effects = each.effects.map(addressed);
      return { type, ...each, effects, burns: needsFuel(type, { effects, relentless }, host) };
    }),
  );
  return { address, host, start: start.map(addressed), rules, ...rest };
}

export const mayDuplicate = ({ network, faults, maxFaults }) =>
  network.duplicating || (faults.includes('duplication') && maxFaults > 0);

export const protocols = drawn.map(({ members, ...rest }) => {
  const addresses = Object.keys(members);
  return {
    ...rest,
    actors: addresses.map((address) => actorOf(address, members[address], addresses)),
    // The manual does not say from when a duplicate counts as in flight.
    maxInFlight: mayDuplicate(rest) ? undefined : rest.maxInFlight,
  };
});

/** The same where unhandled messages stay. More rules have conditions, some of them on the message. */
export const waitingProtocols = fc
  .tuple(
    protocols,
    fc.array(
      fc.constantFrom(
        {},
        {},
        { ifValue: 0 },
        { state: 'idle' },
        { state: 'busy' },
        { ifCount: 0 },
        { ifCount: 1 },
      ),
      { minLength: 7, maxLength: 7 },
    ),
  )
  .map(([{ network, actors, ...rest }, conditions]) => {
    let next = 0;
    const narrowed = (rule) =>
      ['ask', 'tell'].includes(rule.type) ? { ...rule, ...conditions[next++ % conditions.length] } : rule;
    return {
      ...rest,
      network: { ...network, unhandled: 'stay' },
      actors: actors.map((actor) => ({ ...actor, rules: actor.rules.map(narrowed) })),
    };
  });

// What properties make of a run. Each actor is seen as `{ state, count, fuel }`, with the state `down` if it is.

export const allHold = (facts, actors) =>
  facts.every(({ actor, field, is }) => actors[actor % actors.length][field] === is);

export const isWithin = ({ maxInFlight = Infinity, maxCount = Infinity }, actors, countInFlight) =>
  actors[0].count <= maxCount && (maxInFlight === Infinity || countInFlight() <= maxInFlight);

/** A monitor's memory has three values, and depends on the order of the notes. */
export const remember = (memory, value) => (2 * memory + value + 1) % 3;

export const describeActors = (actors) =>
  actors.map(({ state, count, fuel }) => `${state} ${count} ${fuel}`).join(', ');

export const describeMessage = (from, to, { type, value }) => `${from}>${to} ${type} ${value}`;

export const describeNote = (by, value, memory, actors) =>
  `${by} notes ${value} after ${memory} in ${describeActors(actors)}`;
