import { describe, expect, test } from 'vitest';
import { setup } from 'xstate';
import {
  actor,
  always,
  check,
  eventually,
  formatRun,
  InputError,
  parseFault,
  parseRun,
  recipes,
  replay,
  sequenceOf,
  sequenceToMermaid,
  simulate,
  Simulation,
  Stepper,
} from '../../src/index.ts';
import { Narrator } from '../../src/stepper/narrator.ts';
import { optionsOf } from '../../src/stepper/options.ts';

const { action, guard } = recipes();

/** A lock server with no queue of its own: requests wait on the network. */
function lockSystem(clients, { network = {}, releases = true, isFree = () => true } = {}) {
  const parts = setup({
    guards: { isFree: guard(isFree) },
    actions: {
      acquire: action((_context, _event, io) => io.send('lock', { type: 'acquire', by: io.self })),
      grant: action((_context, _event, io) => io.send(io.sender, { type: 'grant' })),
      work: action((_context, _event, io) => io.after(1000, { type: 'done' })),
      release: action((_context, _event, io) => void (releases && io.send('lock', { type: 'release' }))),
    },
  });
  const lock = parts.createMachine({
    id: 'lock',
    initial: 'free',
    states: {
      free: { on: { acquire: { guard: 'isFree', target: 'held', actions: 'grant' } } },
      held: { on: { release: 'free' } },
    },
  });
  const client = parts.createMachine({
    id: 'client',
    initial: 'asking',
    states: {
      asking: { entry: 'acquire', on: { grant: 'holding' } },
      holding: { entry: 'work', on: { done: { target: 'finished', actions: 'release' } } },
      finished: { type: 'final' },
    },
  });
  return {
    actors: {
      lock: actor(lock),
      ...Object.fromEntries(clients.map((name) => [name, actor(client, { awaited: true })])),
    },
    network: { latencyMicros: 100, unhandled: 'stay', ...network },
    explore: { symmetry: [clients] },
    properties: [
      always(
        'one holder',
        (world) => world.all(client).filter((each) => each.matches('holding')).length <= 1,
      ),
    ],
  };
}

/** `a` sends these numbers at once. `b` takes any up to its limit, which `allow` sets. */
function gateSystem(numbers, { network = {}, timeline = [], limit = 0, host, isAllowed, ...rest } = {}) {
  const parts = setup({
    guards: { isAllowed: guard(isAllowed ?? ((context, { n }) => n <= context.limit)) },
    actions: {
      offer: action((_context, _event, io) => numbers.forEach((n) => io.send('b', { type: 'item', n }))),
      more: action((_context, { n }, io) => io.send('b', { type: 'item', n })),
      take: action(({ taken }, { n }, io) => void taken.push(`${n}@${io.now}`)),
      allow: action((context, { n }) => void (context.limit = n)),
    },
  });
  const a = parts.createMachine({ id: 'a', entry: 'offer', on: { more: { actions: 'more' } } });
  const b = parts.createMachine({
    id: 'b',
    context: { limit, taken: [] },
    initial: 'open',
    states: {
      open: {
        on: { item: { guard: 'isAllowed', actions: 'take' }, allow: { actions: 'allow' }, close: 'closed' },
      },
      closed: { type: 'final' },
    },
  });
  return {
    ...rest,
    actors: { a: actor(a, { host }), b: actor(b, { host }), ...rest.actors },
    network: { latencyMicros: 10, unhandled: 'stay', ...network },
    timeline: timeline.map(([atMicros, text]) => ({ atMicros, fault: parseFault(text) })),
  };
}

const takenIn = ({ world }) => world.actor('b').context.taken;
const numbersIn = ({ world }) => world.inFlight.map(({ event }) => event.n);
const allow = (atMicros, n) => [atMicros, `send allow b n=${n}`];
const fifo = { order: 'fifo' };

describe.each(['fast', 'reference'])('a timed run on the %s executor', (executor) => {
  const run = (...given) => simulate(gateSystem(...given), { executor });

  test('serves in the order of arrival, each as soon as it can be', () => {
    const simulation = new Simulation(lockSystem(['c', 'a', 'b']), { executor });
    const served = [];
    simulation.messagesOf('acquire').subscribe(({ from, atMicros }) => served.push(`${from}@${atMicros}`));
    simulation.run();
    expect(served).toEqual(['c@100', 'a@1300', 'b@2500']);
  });

  test('asks guards about each message, and ends though some still wait', () => {
    const simulation = run([3, 1, 9, 2], { limit: 1, timeline: [allow(50, 3)] });
    expect(takenIn(simulation)).toEqual(['1@10', '3@50', '2@50']);
    expect([numbersIn(simulation), simulation.quiet, simulation.nowMicros]).toEqual([[9], true, 50]);
  });

  test('brings no message sooner than the network does', () => {
    expect(takenIn(run([1], { timeline: [allow(2, 1), allow(4, 0), allow(6, 1)] }))).toEqual(['1@10']);
  });

  test('keeps messages for an actor that has finished', () => {
    expect(numbersIn(run([1], { limit: 1, timeline: [[5, 'send close b']] }))).toEqual([1]);
  });

  test('lets the head of a FIFO channel block the rest, unless reordering is allowed', () => {
    const options = { network: fifo, limit: 1, timeline: [allow(50, 2)] };
    expect(takenIn(run([1, 2, 1], options))).toEqual(['1@10', '2@50', '1@50']);
    expect(takenIn(run([1, 2, 1], { ...options, explore: { faults: ['reorder'] } }))).toEqual([
      '1@10',
      '1@10',
      '2@50',
    ]);
  });

  test('wakes a FIFO channel in order though its head was delayed', () => {
    const timeline = [
      [1, 'delay 30us'],
      [2, 'send more a n=2'],
      [3, 'delay 0'],
      [4, 'send more a n=1'],
      allow(90, 2),
    ];
    expect(takenIn(run([], { network: fifo, timeline }))).toEqual(['2@90', '1@90']);
  });

  test('loses what waits for a host that crashes, and what reaches it while it is down', () => {
    const timeline = [
      [20, 'crash b'],
      [21, 'send more a n=1'],
      [40, 'restart b'],
      [41, 'send more a n=2'],
      allow(90, 2),
    ];
    expect(takenIn(run([1], { timeline }))).toEqual(['2@90']);
  });

  test('has a message meet partitions and holds when it wakes', () => {
    const during = (start, end, atMicros) =>
      takenIn(run([1], { timeline: [[20, start], [40, end], allow(atMicros, 1)] }));
    expect(during('partition a b', 'repair', 30)).toEqual([]);
    expect(during('partition a b', 'repair', 50)).toEqual(['1@50']);
    expect(during('hold a b', 'release', 30)).toEqual(['1@40']);
    expect(during('hold a b', 'release', 50)).toEqual(['1@50']);
  });

  test('has a message wait after its last carrier, which it passes once', () => {
    const relay = setup({
      actions: { pass: action((_context, { packet }, io) => io.forward(packet, 0)) },
    }).createMachine({ id: 'relay', on: { carry: { actions: 'pass' } } });
    const simulation = new Simulation(
      gateSystem([2, 1], {
        actors: { relay: actor(relay, { host: 'b' }) },
        network: { route: () => [{ via: 'relay', cost: 1 }] },
        limit: 1,
        timeline: [allow(50, 2)],
      }),
      { executor },
    );
    const carried = [];
    simulation.messagesOf('carry').subscribe(({ atMicros }) => carried.push(atMicros));
    expect([takenIn(simulation.run()), carried]).toEqual([
      ['1@0', '2@50'],
      [0, 0],
    ]);
  });

  test('still drops messages within a host, and commands', () => {
    const simulation = run([1], { host: 'one', timeline: [[5, 'send item b n=1'], allow(50, 1)] });
    expect([takenIn(simulation), numbersIn(simulation)]).toEqual([[], []]);
  });

  test('has the digest of the default while no message waits', () => {
    const digestOf = (unhandled, limit) => run([1, 2], { limit, network: { unhandled } }).digest;
    expect(digestOf('stay', 2)).toBe(digestOf('drop', 2));
    expect(digestOf('stay', 1)).not.toBe(digestOf('drop', 1));
  });

  test('reports a guard that throws at the delivery', () => {
    const isAllowed = () => {
      throw new Error('no such field');
    };
    expect(() => run([1], { isAllowed })).toThrow(
      /no such field[^]*actor b, state open, event item, time 10/,
    );
  });
});

test('any other value is refused', () => {
  const system = gateSystem([], { network: { unhandled: 'wait' } });
  const refusal = 'network.unhandled has "wait", which is none of drop, stay';
  expect(() => simulate(system)).toThrow(refusal);
  expect(() => check(system, { exhaustive: true })).toThrow(refusal);
});

describe.each([{ exhaustive: true }, { runs: 60, seed: 1 }])('a check with %o', (options) => {
  test('passes a lock server that would deadlock if requests were dropped', () => {
    const clients = ['a', 'b', 'c'];
    const system = lockSystem(clients);
    system.properties.push(
      eventually('all finish', (world) => clients.every((name) => world.actor(name).done)),
    );
    expect(check(system, options).ok).toBe(true);
    expect(check(lockSystem(clients, { network: { unhandled: 'drop' } }), options).failure.kind).toBe(
      'deadlock',
    );
  });

  test('finds a deadlock with a message in flight, and does not print that one', () => {
    const system = lockSystem(['a', 'b'], { releases: false });
    const { failure, transcript, counterexample } = check(system, options);
    expect(failure.kind).toBe('deadlock');
    expect(transcript.match(/acquire/g)).toHaveLength(1);
    expect(failure.reason).toMatch(/; still in flight: acquire to \w+$/);
    const { violation, simulation } = replay(system, parseRun(formatRun(counterexample)));
    expect([violation.kind, simulation.world.inFlight.length]).toEqual(['deadlock', 1]);
  });

  test('refuses a guard that changes its context, though it never lets a message in', () => {
    const isAllowed = ({ taken }) => taken.push(0) < 0;
    expect(() => check(gateSystem([1], { isAllowed }), options)).toThrow(
      /the guard isAllowed of b changes taken/,
    );
  });
});

describe('a search', () => {
  test('counts the states of a lock server', () => {
    // Each client has asked or is done, but for at most one, whose grant, work or release is under way.
    const system = lockSystem(['a', 'b', 'c', 'd']);
    expect(check(system, { exhaustive: true }).states).toBe(2 ** 4 + 4 * 3 * 2 ** 3);
    expect(check(system, { exhaustive: true, symmetry: true }).states).toBe(5 + 3 * 4);
  });

  test('refuses symmetry where one of two hosts is kept waiting, though it never comes to the other', () => {
    const client = setup({
      actions: { ask: action((_context, _event, io) => io.send('lock', { type: 'acquire', by: io.self })) },
    }).createMachine({ id: 'client', on: { want: { actions: 'ask' }, grant: {} } });
    const asker = actor(client, { spontaneous: [{ type: 'want' }] });
    const { actors, network } = lockSystem([], { isFree: (_context, { by }) => by === 'b' });
    const explore = { symmetry: [['a', 'b']], boundary: (world) => world.inFlight.length <= 1 };
    const system = { actors: { ...actors, a: asker, b: asker }, network, explore };
    expect(() => check(system, { exhaustive: true, symmetry: true })).toThrow(
      'lock handles acquire differently',
    );
  });
});

describe.each([{ exhaustive: true }, { runs: 100, seed: 1 }])(
  'a FIFO channel whose head waits, with %o',
  (options) => {
    const blocked = (numbers, lossy) =>
      gateSystem(numbers, {
        limit: 1,
        network: { ...fifo, lossy },
        properties: [always('nothing is taken', (world) => takenIn({ world }).length === 0)],
      });

    test('moves on only if the head is lost', () => {
      expect(check(blocked([2, 1], false), options).ok).toBe(true);
      expect(check(blocked([2, 1], true), options).transcript).toMatch(
        /LOST a → b: item n=2\n.*a → b: item n=1/,
      );
    });

    test('gives a run that can be followed after the numbers of its messages change', () => {
      const { counterexample } = check(blocked([2, 1], true), options);
      const changed = blocked([2, 1], true);
      const first = gateSystem([5]).actors.a;
      changed.actors = { first, ...changed.actors };
      const { violation, parting } = replay(changed, counterexample, { follow: true });
      expect([violation?.property, parting.movesApplied]).toEqual(['nothing is taken', 3]);
    });
  },
);

describe('the stepper', () => {
  const open = () => new Stepper(gateSystem([2, 1], { limit: 1, network: fifo }));
  const idsIn = (stepper) => stepper.last.sent.map(({ id }) => id);

  test('shows what waits, and says why it cannot be delivered', () => {
    const stepper = open();
    const [head, next] = idsIn(stepper);
    expect(stepper.pending()).toEqual([]);
    expect(
      optionsOf(stepper, new Narrator(stepper.system)).map(({ label, due }) => `${label} ${due}`),
    ).toEqual(['item n=2 waiting', 'item n=1 waiting']);
    expect(sequenceToMermaid(sequenceOf(stepper))).toMatch(/waiting.* item n=2 \(in flight\)/);
    expect(() => stepper.deliver(head)).toThrow(
      new InputError(`message ${head} waits: b has no enabled transition for item in open`),
    );
    expect(() => stepper.deliver(({ event }) => event.n === 1)).toThrow(
      `message ${next} waits: it is behind message ${head} (item)`,
    );
    stepper.inject('send close b');
    expect(() => stepper.deliver(head)).toThrow('b has finished');
  });

  test('loses and duplicates what waits, and goes back', () => {
    const stepper = open();
    const [head, next] = idsIn(stepper);
    const twin = stepper.disturb('duplicate', head).sent[0].id;
    stepper.disturb('drop', head);
    expect(() => stepper.deliver(next)).toThrow(`behind message ${twin}`);
    stepper.disturb('drop', twin);
    stepper.step();
    expect([takenIn(stepper), numbersIn(stepper)]).toEqual([['1@10'], []]);
    stepper.jump(0);
    expect([stepper.pending(), numbersIn(stepper)]).toEqual([[], [2, 1]]);
  });
});
