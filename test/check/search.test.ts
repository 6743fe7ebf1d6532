import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { Keys } from '../../src/check/search/keys.ts';
import { StateTable, Vector } from '../../src/check/search/table.ts';
import {
  always,
  check,
  constant,
  eventually,
  Simulation,
  type CheckOptions,
  type Move,
  type System,
} from '../../src/index.ts';
import { contextOf, reactor, request, stream } from './systems.ts';

const search = (system: System, options: CheckOptions = {}) =>
  check(system, { exhaustive: true, ...options });

const hostNames = ['h1', 'h2', 'h3'];

/** Hosts of two actors that pass a token, with choices, a feed, timers and durable state. */
function ring(): System {
  const front = reactor(
    { from: '' },
    {
      start: (_, io) => io.after(5, { type: 'wake' }, { name: 'wake' }),
      wake: (_, io) => io.send(`${io.self}.log`, { type: 'flush' }),
      token(context, io) {
        context.from = io.sender;
        io.cancel('wake');
      },
    },
  );
  const log = reactor(
    { item: undefined as unknown },
    {
      flush(context, io) {
        context.item = io.read();
        const others = hostNames.filter((other) => other !== io.sender);
        io.send(others[io.choose(others.length)]!, { type: 'token' });
      },
    },
    { feed: ['x', 'y'], recover: (context) => context },
  );
  return {
    actors: Object.fromEntries(
      hostNames.flatMap((host) => [
        [host, { ...front, host }],
        [`${host}.log`, { ...log, host }],
      ]),
    ),
    explore: { faults: ['crash', 'restart'], symmetry: [hostNames] },
  };
}

/** Every state by the kernel alone, as text. */
function everyState(system: System): Set<string> {
  const simulation = new Simulation(system, { logical: true });
  const seen = new Set<string>();
  const visit = (move: Move, crashes: number) => {
    const before = simulation.checkpoint();
    for (let pick = 0, options = 1; pick < options; pick++) {
      before.restore();
      options = simulation.step({ ...move, choices: [pick] }).choices[0]?.options ?? 1;
      const { actors } = simulation.world;
      const pending = simulation.pending();
      const parts = [
        ...actors.map(({ address, state, context }) => `${address} ${state} ${inspect(context)}`),
        ...pending.map(({ from, to, event }) => `${from} ${to} ${event.type}`),
      ];
      const key = [crashes, ...parts.sort()].join('|');
      if (seen.has(key)) continue;
      seen.add(key);
      const hosts = actors
        .filter(({ address, host }) => address === host)
        .map(({ host, up }) => ({ host, up }));
      for (const { id } of pending) visit({ kind: 'deliver', id }, crashes);
      for (const { host, up } of hosts)
        if (!up || crashes === 0)
          visit({ kind: 'fault', fault: { kind: up ? 'crash' : 'restart', host } }, 1);
    }
    before.restore();
  };
  visit({ kind: 'next' }, 0);
  return seen;
}

test('counts the states that the kernel reaches by brute force, and their classes under renaming', () => {
  const states = [...everyState(ring())];
  expect(states.length).toBeGreaterThan(1000);
  expect(search(ring())).toMatchObject({ ok: true, states: states.length });
  const renamed = (state: string, order: string) =>
    state
      .replace(/h(\d)/g, (_, digit) => `h${order[digit - 1]}`)
      .split('|')
      .sort()
      .join('|');
  const orders = ['123', '132', '213', '231', '312', '321'];
  const classes = new Set(states.map((state) => orders.map((order) => renamed(state, order)).sort()[0]));
  expect(search(ring(), { symmetry: true }).states).toBe(classes.size);
});

describe('symmetry', () => {
  const names = ['p', 'q', 'r'];
  const member = reactor(
    { to: '' },
    {
      start: (context, io) => (context.to = names[io.choose(3)]!),
    },
  );
  const pointers = { actors: { p: member, q: member, r: member }, explore: { symmetry: [names] } };

  test('is exact where sorting cannot tell actors apart: the 27 maps of three points are 7 unlabelled', () => {
    expect(search(pointers).states).toBe(27);
    expect(search(pointers, { symmetry: true }).states).toBe(7);
  });

  test('gives counterexamples that are real runs', () => {
    const target = (world: Parameters<typeof contextOf>[0], name: string) =>
      contextOf<{ to: string }>(world, name).to;
    const noRing = always('no ring', (world) =>
      names.some((name) => [name, target(world, name)].includes(target(world, target(world, name)))),
    );
    expect(search({ ...pointers, properties: [noRing] }, { symmetry: true }).failure?.kind).toBe('invariant');
  });

  describe('refuses equal machines whose steps tell hosts apart', () => {
    const caller = reactor({}, { start: (_, io) => io.send(names[io.choose(3)]!, { type: 'call' }) });
    const called = (answer: Parameters<typeof reactor>[1][string], z = caller): System => {
      const callee = reactor({}, { call: (_, io) => io.after(1, { type: 'answer' }), answer });
      return { ...pointers, actors: { p: callee, q: callee, r: callee, z } };
    };

    test.each([
      ['by an address', called((_, io) => io.self === 'r' && io.halt()), /handles answer differently/],
      ['by a note', called((_, io) => io.note({ type: `${io.self} answers` })), /handles answer differently/],
      [
        'by the first of a list',
        called((_, io) => io.send(names[0]!, { type: 'finish' })),
        /handles answer differently/,
      ],
      [
        'by the spontaneous events of another',
        called(() => {}, { ...caller, spontaneous: [{ type: 'finish', blame: 'q' }] }),
        /z allows other spontaneous events/,
      ],
      [
        'by the restart of another',
        {
          ...called(() => {}, reactor({ leader: 'p' }, {})),
          explore: { ...pointers.explore, faults: ['crash'] as const },
        },
        /a crash of z ends differently/,
      ],
    ])('%s', (_, system, message) => expect(() => search(system, { symmetry: true })).toThrow(message));

    test('but takes a loop over all of them', () => {
      const system = called((_, io) => names.forEach((name) => io.send(name, { type: 'finish' })));
      expect(search({ ...system, network: { order: 'fifo' } }, { symmetry: true }).ok).toBe(true);
    });
  });

  test('refuses actors that differ, and says that it leaves liveness out', () => {
    const odd = { ...pointers, actors: { ...pointers.actors, r: { ...member, input: { to: 'x' } } } };
    expect(() => search(odd, { symmetry: true })).toThrow(
      'p and r are not interchangeable: their inputs differ',
    );
    expect(() => search(stream(1), { symmetry: true })).toThrow(/explore.symmetry/);
    const { remarks } = search(
      { ...pointers, properties: [eventually('never', () => false)] },
      { symmetry: true },
    );
    expect(remarks).toEqual(['Not judged under symmetry: "never".']);
  });
});

describe('loops', () => {
  const rally = (extra: Parameters<typeof reactor<{ rang: boolean }>>[1]): System => ({
    actors: {
      a: reactor(
        { rang: false },
        {
          ball: (_, io) => io.send('b', { type: 'ball' }),
          ring: (context) => (context.rang = true),
          ...extra,
        },
      ),
      b: reactor(
        {},
        { start: (_, io) => io.send('a', { type: 'ball' }), ball: (_, io) => io.send('a', { type: 'ball' }) },
      ),
    },
    properties: [eventually('rings', (world) => contextOf<{ rang: boolean }>(world, 'a').rang)],
  });
  const alarm = (patient: boolean) => ({ name: 'alarm', patient });

  test('a pending timer fires in the end', () => {
    expect(search(rally({ start: (_, io) => io.after(1, { type: 'ring' }, alarm(false)) })).ok).toBe(true);
  });

  test('a patient timer never fires while a rally lasts, and the counterexample is a lasso', () => {
    const { counterexample, transcript } = search(
      rally({ start: (_, io) => io.after(1, { type: 'ring' }, alarm(true)) }),
    );
    expect(counterexample).toMatchObject({ loopStart: 1, moves: { length: 3 } });
    expect(transcript).toMatch(/repeat for ever:\n +1 {2}b → a: ball\n +2 {2}a → b: ball/);
  });

  test('a timer that is set anew each round need never fire', () => {
    const system = rally({
      ball: (_, io) => (io.after(1, { type: 'ring' }, alarm(false)), io.send('b', { type: 'ball' })),
    });
    expect(search(system).failure?.kind).toBe('liveness');
  });

  test('a choice may fall the same way for ever', () => {
    const system = rally({
      ball: (context, io) => (io.choose(2) ? (context.rang = true) : io.send('b', { type: 'ball' })),
    });
    expect(search(system).failure?.kind).toBe('liveness');
  });

  test('a spontaneous event that stays possible happens', () => {
    const { actors, ...rest } = rally({});
    expect(
      search({ ...rest, actors: { ...actors, a: { ...actors.a!, spontaneous: [{ type: 'ring' }] } } }).ok,
    ).toBe(true);
  });

  test('a patient timer gets its turn on a duplicating network', () => {
    const outcome = search(
      request(
        { patient: true },
        { network: { duplicating: true }, explore: { faults: ['crash', 'restart'], hosts: ['server'] } },
      ),
    );
    expect(outcome.ok).toBe(true);
    expect(outcome.transitionsNeverRun).toEqual([]);
  });
});

describe('budgets', () => {
  const count = (
    context: { ticks: number; flag: boolean },
    io: { after(micros: number, event: { type: string }): void },
  ) => {
    context.ticks++;
    io.after(1, { type: 'count' });
  };
  const endless = { actors: { counter: reactor({ ticks: 0, flag: true }, { start: count, count }) } };

  test.each([
    ['states', { budgets: { states: 100 } }],
    ['time', { budgets: { seconds: 1e-9 } }],
    ['memory', { budgets: { megabytes: 2 } }],
    ['memory', { memoryBytes: () => Infinity }],
  ])('out of %s is incomplete, and names what inflates the space', (exhausted, options) => {
    const outcome = search(endless, options);
    expect(outcome).toMatchObject({ ok: false, complete: false, exhausted });
    expect(outcome.inflation?.map(({ what }) => what)).toEqual(['actor counter', 'field ticks of counter']);
  });

  test('a budget that is just enough passes', () => {
    expect(search(stream(2), { budgets: { states: 5 } })).toMatchObject({ ok: true, states: 5 });
    expect(search(stream(2), { budgets: { states: 4 } }).ok).toBe(false);
  });
});

test('says what it leaves out', () => {
  expect(search(stream(1, { explore: { faults: ['partition', 'slow'] } })).remarks.join()).toMatch(
    /slow.*Not explored: partition/,
  );
  const network = { duplicating: true };
  expect(search(request(undefined, { network })).remarks.join()).toMatch(/rest on duplicates/);
  const properties = [always('busy', (world) => world.inFlight.length > 0)];
  expect(search(request(undefined, { network, properties })).remarks.join()).toMatch(/never empties/);
  expect(() => search({ actors: { seer: reactor({}, {}, { oracle: true }) } })).toThrow(/seer is an oracle/);
  expect(() => search({ actors: { a: reactor({}, { start: (_, io) => io.choose(1e9) }) } })).toThrow(
    /a has over 10000 ways/,
  );
});

test('keys tell apart all that an actor can', () => {
  const values = [
    ...[undefined, null, NaN, Infinity, -Infinity, 1, '1', 1n, 'null', true, [], {}, new Map(), new Set()],
    ...[
      0,
      -0,
      Symbol('a'),
      Symbol('a'),
      new Date(0),
      new Date(1),
      Uint8Array.of(1),
      Int8Array.of(1),
      Array(1),
      ['b'],
      /b/.exec('ab'),
      /b/.exec('ba'),
    ],
    ...[
      [undefined],
      { a: undefined },
      ['a', 'b'],
      ['a,1"b'],
      new Set([1, 2]),
      new Set([2, 1]),
      new Map([[1, 2]]),
    ],
    ...[{ a: 1, b: 2 }, { b: 2, a: 1 }, constant({ f: () => 1 }), constant({ f: () => 2 })],
  ];
  const distinct = (keys: Keys) => new Set(values.map((value) => keys.of(value))).size;
  expect(distinct(new Keys(false))).toBe(values.length);
  expect(distinct(new Keys(true))).toBe(values.length - 2);
  const keys = new Keys(false);
  expect(keys.of(constant({ a: [1] }))).toBe(keys.of(constant({ a: [1] })));
});

test('the table finds each vector again, across growth and pages', () => {
  const table = new StateTable();
  const vectorOf = (n: number) => {
    const vector = new Vector();
    for (let at = 0; at <= n % 150; at++) vector.insert(at, n * 127 * (at + 1));
    return vector;
  };
  const numbers = Array.from({ length: 6000 }, (_, n) => n);
  expect(numbers.map((n) => table.find(vectorOf(n)) < 0 && table.add(vectorOf(n)))).toEqual(numbers);
  expect(numbers.map((n) => table.find(vectorOf(n)))).toEqual(numbers);
});
