import { describe, expect, test } from 'vitest';
import { and, assign, createMachine, enqueueActions, not, setup } from 'xstate';
import {
  actor,
  always,
  check,
  constant,
  eventually,
  formatRun,
  monitor,
  parseRun,
  replay,
  simulate,
  sometimes,
  Stepper,
  stepperOfRun,
} from '../../src/index.ts';
import { swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';
import { around, contextOfB, hitting, holds, machineOf, modes, told } from './rules-kit.ts';

class Job {
  left = 1;
}

const later = async () => 1;
const claiming = (test) => ({ properties: [always('claim', (world) => test(contextOfB(world), world))] });
const guarded = (context, has) =>
  around(machineOf({ id: 'b', context, on: { m: { guard: 'has', actions: 'hit' } } }, { hit() {} }, { has }));
const inline = (transition, context = { n: 0, q: [1, 2] }) =>
  around(createMachine({ id: 'b', context, on: { m: transition } }));
const noting = (context, hit, property) =>
  hitting(context, (c, _e, io) => (hit(c), io.note({ type: 'hit', list: [2, 1] })), {
    properties: [property],
  });

describe.each(Object.keys(modes))('%s', (mode) => {
  const isCheck = mode === 'generated' || mode === 'search';

  test.each([
    ['the action hit of b returns a promise', () => hitting({ n: 0 }, async (c) => (await null, (c.n = 9)))],
    ['the action hit of b returns a promise', () => hitting({}, () => Promise.reject(new Error('late')))],
    [
      'the action hit of b is a generator',
      () =>
        hitting({ n: 0 }, function* (c) {
          yield c.n++;
        }),
    ],
    ['the guard has of b returns a promise', () => guarded({}, async () => false)],
    ['an inline action in the state b of b returns a promise', () => inline({ actions: async () => {} })],
    [
      'an inline action in the state b of b returns a promise',
      () => inline({ actions: assign(async () => ({ n: 9 })) }),
    ],
    [
      'an inline action in the state b of b returns a promise',
      () => inline({ actions: enqueueActions(async () => {}) }),
    ],
    [
      'an inline guard in the state b of b returns a promise',
      () => inline({ guard: and([not(async () => false)]) }),
    ],
    [
      'the context function of b returns a promise',
      () =>
        hitting(
          async () => ({}),
          () => {},
        ),
    ],
    [
      'the property "claim" returns a promise',
      () =>
        hitting(
          {},
          () => {},
          claiming(async () => true),
        ),
    ],
    [
      'the property "claim" returns nothing',
      () =>
        hitting(
          {},
          () => {},
          claiming(() => {}),
        ),
    ],
    [
      'the property "claim" returns 1',
      () =>
        hitting(
          {},
          () => {},
          claiming(() => 1),
        ),
    ],
    [
      'the property "claim" returns ""',
      () =>
        hitting(
          {},
          () => {},
          claiming(() => ''),
        ),
    ],
    ...[(note) => note.type !== 'hit', ({ by, type }) => type !== 'hit' || by].map((test) => [
      'the property "seen" looks for a type on its argument',
      () => noting({}, () => {}, monitor('seen', test)),
    ]),
    [
      'the property "seen" returns nothing',
      () =>
        noting(
          {},
          () => {},
          monitor('seen', () => {}),
        ),
    ],

    ['the action hit of b returns a new value for n', () => hitting({ n: 0, m: 1 }, (c) => ({ ...c, n: 9 }))],
    [
      'the action hit of b returns a new value for q',
      () => hitting({ q: [] }, (c) => ({ ...c, q: [...c.q, 1] })),
    ],
    ['the action hit of b returns a new value for n', () => hitting({ n: 0, m: 1 }, (c) => ({ n: c.n + 1 }))],
    ['the action hit of b returns a new value for n', () => hitting({}, (c) => ({ ...c, n: 1 }))],
    [
      'the action hit of b returns a context without lock',
      () => hitting({ n: 0, lock: 1 }, ({ lock, ...rest }) => rest),
    ],
    [
      'the action hit of b looks for n on its argument',
      () =>
        around(
          setup({ actions: { hit: (c) => void (c.n = 9) } }).createMachine({
            context: { n: 0 },
            on: { m: { actions: 'hit' } },
          }),
        ),
    ],

    [
      'the action hit of b leaves work for after its step, with async',
      () => hitting({ q: [1] }, (c) => c.q.forEach(async () => (await null, (c.n = 1)))),
    ],
    [
      'the action hit of b leaves work for after its step, with then',
      () => hitting({}, (c) => void Promise.resolve().then(() => (c.n = 1))),
    ],
    [
      'the action hit of b leaves work for after its step, with setTimeout',
      () => hitting({}, (c) => void setTimeout(() => (c.n = 1))),
    ],
    [
      'the property "all" leaves work for after its step',
      () =>
        hitting({}, () => {}, {
          properties: [always('all', ({ actors }) => actors.every(async () => false))],
        }),
    ],
    [
      'an inline action in the state b of b returns a promise',
      () => inline({ actions: assign({ n: later }) }),
    ],
    [
      'an inline action in the state b of b returns a promise',
      () => inline({ actions: enqueueActions(({ enqueue }) => enqueue(later)) }),
    ],
    [
      'a guard in an inline action in the state b of b returns a promise',
      () => inline({ actions: enqueueActions(({ check }) => check(not(later))) }),
    ],
    ['the action hit of b returns a new value for leader', () => hitting({ n: 0 }, () => ({ leader: 1 }))],
    [
      'an inline action in the state b of b returns a new value for n',
      () => inline({ actions: ({ context }) => ({ ...context, n: 1 }) }),
    ],
    ['the action hit of b returns another action', () => hitting({}, () => assign({ n: 1 }))],
    [
      'the guard has of b returns nothing',
      () =>
        guarded({ n: 0 }, (c) => {
          void (c.n < 5);
        }),
    ],
    [
      'an inline guard in the state b of b looks for n on its argument',
      () => inline({ guard: (c) => c.n < 5 }),
    ],
    [
      'the property "seen" has 0 as its memory',
      () =>
        noting(
          {},
          () => {},
          monitor('seen', () => true, 0),
        ),
    ],

    ['the guard has of b changes q in its context', () => guarded({ q: [1, 2] }, (c) => c.q.pop() > 5)],
    [
      'the guard has of b changes seen["x"].n in its context',
      () => guarded({ seen: new Map([['x', { n: 0 }]]) }, (c) => c.seen.get('x').n++ > 0),
    ],
    ['the guard has of b changes hops in the event m', () => guarded({}, (_c, event) => (event.hops = 1))],
    [
      'the guard has of b changes bytes in its context',
      () => guarded({ bytes: new Uint8Array(1) }, (c) => c.bytes[0]++),
    ],
    [
      'an inline guard in the state b of b changes q',
      () => inline({ guard: ({ context }) => context.q.shift() }),
    ],
    [
      'the property "claim" changes q in the context of b',
      () =>
        hitting(
          { q: [2, 1] },
          () => {},
          claiming((c) => c.q.sort()[0] === 1),
        ),
    ],
    [
      'the property "claim" changes hops in the message m on its way to b',
      () =>
        hitting(
          {},
          () => {},
          claiming((_c, { inFlight }) => inFlight.every(({ event }) => ++event.hops > 0)),
        ),
    ],
    [
      'the property "seen" changes list in the note hit of b',
      () =>
        noting(
          {},
          () => {},
          monitor('seen', ({ note }) => note.list.sort()[0] === 1),
        ),
    ],

    [
      'the action hit of b changes settings.peers in its context, which is inside a constant()',
      () => hitting({ settings: constant({ peers: [2, 1] }) }, (c) => c.settings.peers.sort()),
    ],
    [
      'the action hit of b changes settings.job.left in its context, which is inside a constant()',
      () => hitting({ settings: constant({ job: new Job() }) }, (c) => c.settings.job.left--),
    ],
    [
      'the action hit of b changes settings.size in its context, which is inside a constant()',
      () => hitting({ settings: constant({ size: 1 }) }, (c) => c.settings.size++),
    ],
    [
      'the action hit of b changes settings.peers in its context, which is inside a constant()',
      () =>
        hitting({ settings: constant({ peers: [1] }), todo: null }, (c) =>
          c.todo ? c.todo.pop() : (c.todo = c.settings.peers),
        ),
    ],

    [
      'b starts with an instance of the class Job as jobs[0] in its context',
      () => hitting({ jobs: [new Job()] }, () => {}),
    ],
    [
      'b starts with an instance of the class Cache as cache in its context',
      () => hitting({ cache: new (class Cache extends Map {})() }, () => {}),
    ],
    [
      'the action hit of b sends an instance of the class Job as job in the event m',
      () => hitting({}, (_c, _e, io) => io.after(1, { type: 'm', job: new Job() })),
    ],
  ])('refuses: %s (%#)', (message, system) => {
    expect(told(system, mode)).toContain(`refused: ${message}`);
  });

  test.each([
    ['an item off a queue', () => hitting({ n: 0, q: [{ n: 1, q: [] }, { n: 2 }] }, (c) => c.q.shift())],
    ['an assignment', () => hitting({ n: 0, last: null }, (c) => (c.last = { n: 5 }))],
    ['the context itself, or a copy', () => hitting({ n: 0 }, (c) => (c.n++ ? c : { ...c }))],
    [
      'words that only look like slips',
      () => hitting({}, (c) => void (c.word = 'async () => Math.random()')),
    ],
    ['structuredClone', () => hitting({ q: [[1]] }, (c) => void (c.old = structuredClone(c.q)))],
    [
      'a dictionary without a prototype',
      () =>
        hitting(
          { seen: Object.create(null) },
          (c) => void (c.seen.x = 1),
          claiming((c) => !('toString' in c.seen)),
        ),
    ],
    [
      'a match of a regular expression',
      () =>
        hitting(
          {},
          (c) => void (c.at = (c.match ??= /b/.exec('ab')).index),
          claiming((c) => !c.match || c.at === 1),
        ),
    ],
    ['the event', () => hitting({ hops: 3 }, (_c, event) => event)],
    [
      'an item of the feed',
      () => hitting({ page: 0 }, (_c, _e, io) => io.read(), {}, { feed: [{ page: 1 }] }),
    ],
    [
      'a part of a constant in two places',
      () => hitting({ s: constant({ p: [1] }) }, (c) => void (c.x = c.y = c.s.p)),
    ],
    [
      'a constant made of the context',
      () =>
        hitting(
          { q: [1] },
          (c) => void ((c.last = constant({ q: c.q })), (c.q = [2])),
          claiming((c) => (c.last?.q.length ?? 1) === 1),
        ),
    ],
    [
      'a property that cuts its own lists',
      () =>
        hitting(
          {},
          () => {},
          claiming((_c, world) => (world.inFlight.pop(), !!world.actors.pop() && world.actors.length === 2)),
        ),
    ],
    [
      '0 turned to -0',
      () =>
        hitting(
          { x: 0, map: new Map([[1, 0]]), n: 0 },
          (c) => void ((c.x = -0), c.map.set(1, -0), c.n++),
          claiming((c) => c.n === 0 || 1 / c.x + 1 / c.map.get(1) === -Infinity),
        ),
    ],
    [
      'a move from one field to another, over two actions',
      () =>
        around(
          machineOf(
            {
              context: { q: [{ n: 0 }, { n: 0 }], job: null },
              on: { m: { actions: ['pick', 'work', 'drop'] } },
            },
            { pick: (c) => (c.job = c.q[0]), work: (c) => c.job.n++, drop: (c) => (c.sum = c.q.shift().n) },
          ),
          claiming((c) => !c.job || c.sum === 1),
        ),
    ],
    [
      'a kept event, which later actions see changed',
      () =>
        around(
          machineOf(
            { context: { kept: null, seen: 0 }, on: { m: { actions: ['keep', 'bump', 'look'] } } },
            { keep: (c, e) => (c.kept = e), bump: (c) => c.kept.hops++, look: (c, e) => (c.seen = e.hops) },
          ),
          claiming((c) => !c.kept || c.seen === 1),
        ),
    ],
    [
      'a deleted field, which is gone',
      () =>
        around(
          machineOf(
            { context: { lock: 1, held: false }, on: { m: { actions: ['drop', 'look'] } } },
            { drop: (c) => delete c.lock, look: (c) => (c.held = 'lock' in c) },
          ),
          claiming((c) => !c.held),
        ),
    ],
  ])('says nothing of %s', (_, system) => {
    expect(told(system, mode)).toBe('ok');
  });

  test.each([
    ['a Date', () => new Date(0), (date) => date.setTime(+date + 1), (date) => +date],
    ['a typed array', () => new Float64Array(2), (cells) => cells[1]++, (cells) => cells[1]],
    ['a Buffer', () => Buffer.from([0]), (bytes) => bytes[0]++, (bytes) => bytes[0]],
  ])('%s works in a context', (_, make, change, read) => {
    const below = (limit) => () =>
      hitting(
        { value: make() },
        (c) => change(c.value),
        claiming((c) => read(c.value) < limit),
      );
    expect([told(below(3), mode), told(below(2), mode)]).toEqual(['ok', 'failed']);
  });

  test('one object twice keeps its identity, with a warning', () => {
    const hit = (c) => void (c.job ? (c.found = c.jobs.includes(c.job)) : (c.job = c.jobs[0]));
    const system = () =>
      hitting(
        { jobs: [{}], job: null, found: true },
        hit,
        claiming((c) => c.found),
      );
    expect(told(system, mode)).toMatch(
      /^ok, warned: the action hit of b puts one object as both job and jobs\[0\]/,
    );
  });

  test('a change to it is refused by a check, and means the same on both executors', () => {
    const hit = (c) => void (c.job ? c.job.left-- : (c.job = c.jobs[0]));
    const system = () =>
      hitting(
        { jobs: [{ left: 0 }], job: null },
        hit,
        claiming((c) => c.jobs[0].left === 0),
      );
    const message = told(system, mode);
    expect(message).toContain(
      'the action hit of b changes job.left in its context, where one object is both job and jobs[0]',
    );
    expect(message).toMatch(isCheck ? /^refused/ : /^failed/);
  });

  test('so are two typed arrays over the same bytes, and a cycle', () => {
    const start = isCheck ? 'refused' : 'ok, warned';
    expect(
      told(() => hitting({ all: new Uint8Array(4) }, (c) => void (c.half = c.all.subarray(2))), mode),
    ).toContain(`${start}: the action hit of b puts the same bytes as both all and half`);
    expect(told(() => hitting({ ring: {} }, (c) => void (c.ring.next = c.ring)), mode)).toMatch(
      new RegExp(`^${start}: the action hit of b puts .* ring.next in its context`),
    );
  });

  test('a getter would stand still, and is named', () => {
    const context = {
      q: [],
      get size() {
        return this.q.length;
      },
    };
    expect(told(() => hitting(context, () => {}), mode)).toContain(
      `${isCheck ? 'refused' : 'ok, warned'}: b holds a getter as size in its context`,
    );
  });

  test('so is Math.random, even where it changes nothing', () => {
    expect(told(() => hitting({}, () => void Math.random()), mode)).toContain(
      'ok, warned: the action hit of b calls Math.random()',
    );
  });

  test('an object twice in a starting context is named', () => {
    const job = {};
    expect(told(() => hitting({ jobs: [job], job }, () => {}), mode)).toMatch(
      /^ok, warned: b holds one object as both job and jobs\[0\]/,
    );
  });

  test('an instance is named where it enters, and only a search refuses it', () => {
    const system = () => hitting({ jobs: new Map() }, (c) => c.jobs.set(7, [new Job()]));
    expect(told(system, mode)).toContain(
      `${mode === 'search' ? 'refused' : 'ok, warned'}: the action hit of b puts an instance of the class Job as jobs[7][0] in its context`,
    );
  });

  test.each([
    ['at once', (c, _e, io) => void (c.sum += ++io.read().n)],
    ['later', (c, _e, io) => void (c.item ? (c.sum += ++c.item.n) : (c.item = io.read()))],
  ])('a change to an item of a feed, %s, leaves the feed whole', (when, hit) => {
    const feed = [{ n: 0 }, { n: 0 }];
    const message = told(
      () =>
        hitting(
          { sum: 0 },
          hit,
          claiming((c) => c.sum <= 2),
          { feed },
        ),
      mode,
    );
    // Immer changes a copy of what the context kept.
    if (mode === 'reference' && when === 'later') expect(message).toBe('ok');
    else expect(message).toMatch(/^ok, warned: the action hit of b changes .*n in .*an item of its feed/);
    expect(feed).toEqual([{ n: 0 }, { n: 0 }]);
  });

  test('a change to an object from outside the context is refused', () => {
    const twoActors = () => {
      const empty = [];
      const b = actor(machineOf({ context: {}, entry: 'fill' }, { fill: (c) => (c.q = empty).push(1) }));
      return { actors: { b, c: b }, properties: [holds] };
    };
    expect(told(twoActors, mode)).toMatch(
      /^refused: the action fill of [bc] .*outside it.* q in its context/,
    );
  });

  test('a monitor that remembers part of a context cannot pass for that', () => {
    const unchanged = monitor(
      'unchanged',
      (_note, world, memory) => {
        const before = memory.log;
        memory.log = contextOfB(world).log;
        return !before || before[0] === memory.log[0];
      },
      { log: null },
    );
    const message = told(() => noting({ log: [0] }, (c) => c.log[0]++, unchanged), mode);
    // Immer changes a copy, so the monitor is right.
    if (mode === 'reference') expect(message).toBe('failed');
    else
      expect(message).toContain(
        'refused: the action hit of b changes log in its context, which the monitor "unchanged" remembers',
      );
  });
});

describe.each(['generated', 'search'])('%s', (mode) => {
  const seeking = (property) => () =>
    hitting({}, (c) => void (c.job = { done: true }), { properties: [property] });

  test.each([sometimes, eventually])(
    'a vague goal is a warning, unless the check would fail by it (%#)',
    (goal) => {
      expect(told(seeking(goal('done', (world) => contextOfB(world).job?.done)), mode)).toMatch(
        /^ok, warned: the property "done" returns nothing/,
      );
      expect(told(seeking(goal('done', () => {})), mode)).toMatch(
        /^refused: the property "done" returns nothing/,
      );
      expect(told(seeking(goal('done', (world) => contextOfB(world).job ?? false)), mode)).toMatch(
        /^refused: the property "done" returns \{done: true\}/,
      );
    },
  );

  test('the boundary, recover and the guard of a spontaneous event obey the rules too', () => {
    const exploring = (explore, options?) => () => hitting({ q: [1] }, () => {}, { explore }, options);
    expect(told(exploring({ boundary: async () => false }), mode)).toContain(
      'refused: explore.boundary returns a promise',
    );
    expect(told(exploring({ boundary: (world) => contextOfB(world).q.push(1) > 0 }), mode)).toContain(
      'refused: explore.boundary changes q',
    );
    expect(
      told(exploring({ faults: ['crash'], hosts: ['b'] }, { recover: async () => ({}) }), mode),
    ).toContain('refused: the recover function of b returns a promise');
    const b = machineOf(
      { context: { q: [1, 2] }, on: { go: { guard: 'has', actions: 'hit' } } },
      { hit() {} },
      { has: (c) => !!c.q.pop() },
    );
    expect(told(() => ({ actors: { b: actor(b, { spontaneous: [{ type: 'go' }] }) } }), mode)).toContain(
      'refused: the guard has of b changes q',
    );
  });

  test('an instance that outlives a run is not taken for nondeterminism', () => {
    const job = new Job();
    expect(told(() => hitting({ job: null }, (c) => void (c.job = job).left++), mode)).toMatch(
      /^refused: the action hit of b .* job/,
    );
  });

  test('chance from outside is', () => {
    let calls = 0;
    expect(modes[mode](hitting({ n: 0 }, (c) => void (c.n = calls++))).failure.kind).toBe('nondeterminism');
  });
});

test('generated runs audit a transition that only a late run takes', () => {
  const b = machineOf(
    {
      context: { lucky: false, q: [2, 1], ballast: Array(20_000).fill(0) },
      entry: 'draw',
      on: { m: { guard: 'lucky', actions: 'hit' } },
    },
    { draw: (c, _e, io) => (c.lucky = io.fraction() < 0.01), hit() {} },
    { lucky: (c) => c.lucky && c.q.sort()[0] === 1 },
  );
  expect(check(around(b), { runs: 5 }).transitionsNeverRun).toHaveLength(1);
  expect(() => check(around(b), { runs: 500 })).toThrow('the guard lucky of b changes q');
});

test('a search names a property that changes something in a single late state', () => {
  const counter = actor(
    machineOf(
      { context: { n: 0, q: [2, 1] }, on: { go: { guard: 'low', actions: 'up' } } },
      { up: (c) => c.n++ },
      { low: (c) => c.n < 30 },
    ),
    { spontaneous: [{ type: 'go' }] },
  );
  const late = claiming((c, world) => c.n !== 29 || world.actor('a').context.n !== 28 || c.q.sort()[0] === 1);
  expect(told(() => ({ actors: { a: counter, b: counter }, ...late }), 'search')).toContain(
    'refused: the property "claim" changes q in the context of b',
  );
});

describe('far into a timed run', () => {
  const late = (deed) => ({
    actors: {
      b: actor(
        machineOf(
          { context: { n: 0, job: null }, entry: 'tick', on: { m: { actions: ['tick', 'hit'] } } },
          { tick: (c, _e, io) => void (++c.n < 20_000 && io.after(1, { type: 'm' })), hit: deed },
        ),
      ),
    },
  });

  test('a promise and a returned context are still refused, and an instance is still named', () => {
    expect(() => simulate(late((c) => c.n === 19_001 && Promise.resolve()))).toThrow('returns a promise');
    expect(() => simulate(late((c) => c.n === 19_001 && { ...c, n: 0 }))).toThrow(
      'returns a new value for n',
    );
    expect(simulate(late((c) => c.n === 20_000 && (c.job = new Job()))).warnings.join()).toContain(
      'the class Job as job',
    );
  });
});

test('a change to a constant that nobody saw is not laid on the next action or property', () => {
  const hit = (c, _e, io) => {
    if (++c.n === 5003) c.settings.q.push(1);
    if (c.n < 20_000) io.after(1, { type: 'm' });
  };
  expect(() => simulate(hitting({ n: 0, settings: constant({ q: [] }) }, hit))).toThrow(
    /^(an action, guard or property|the action hit of b) changes settings.q/,
  );
});

test('without invariants a timed run goes on, with a warning', () => {
  const system = () => ({ ...guarded({ q: [1, 2] }, (c) => !!c.q.pop()), properties: [] });
  for (const mode of ['fast', 'reference'])
    expect(told(system, mode)).toMatch(/^ok, warned: the guard has of b changes q/);
});

test('the stepper takes a Date, a typed array and an object held twice back in time, and refuses an instance', () => {
  const hit = (c) => void (c.date.setTime(+c.date + 1000), c.cells[1]++, ((c.job ??= c.jobs[0]).n += 1));
  const stepper = new Stepper(
    hitting({ date: new Date(0), cells: new Int32Array(2), jobs: [{ n: 0 }] }, hit),
  );
  stepper.jump(2);
  expect(
    stepper
      .changes()
      .get('b')
      .map(({ path }) => path),
  ).toEqual(['date', 'cells[1]', 'jobs[0].n', 'job.n']);
  stepper.back();
  expect(contextOfB(stepper.world)).toEqual({
    date: new Date(1000),
    cells: Int32Array.of(0, 1),
    jobs: [{ n: 1 }],
    job: { n: 1 },
  });
  const holding = new Stepper(hitting({}, (c) => void (c.job = new Job())));
  holding.jump(2);
  expect(() => holding.changes()).toThrow('b holds an instance of the class Job as job in its context');
});

test('a saved run keeps a Date, a typed array, a bigint and -0 in an event', () => {
  const event = { type: 'm', at: new Date(5), cells: Int16Array.of(-2), big: 7n, zero: -0 };
  const b = machineOf(
    { context: { got: null }, on: { m: { actions: 'hit' } } },
    { hit: (c, e) => (c.got = e) },
  );
  const system = { actors: { b: actor(b, { spontaneous: [event] }) }, ...claiming((c) => !c.got) };
  const { counterexample, transcript } = check(system, { exhaustive: true });
  expect(transcript).toContain('m at=1970-01-01T00:00:00.005Z cells=Int16Array [-2]');
  expect(contextOfB(replay(system, parseRun(formatRun(counterexample))).simulation.world).got).toStrictEqual(
    event,
  );
});

test('commands refuse with status 2 and one line, and warn on standard error', async () => {
  const kit = JSON.stringify(new URL('rules-kit.ts', import.meta.url).pathname);
  const file = (recipe) => `import { hitting } from ${kit};\nexport default hitting({ q: [{}] }, ${recipe});`;
  const path = folderWith({
    'late.ts': file('async () => {}'),
    'helper.ts': `${file('(c) => { store(c); }')}\nasync function store(c) { await null; c.q.pop(); }`,
    'twice.ts': file('(c) => void (c.job = c.q[0])'),
  });
  for (const words of [
    ['run'],
    ['run', '--executor', 'reference'],
    ['check', '--runs', '20'],
    ['check', '--exhaustive'],
  ]) {
    const refused = await swapmeet([...words, path('late.ts')]);
    expect([refused.status, refused.stderr]).toEqual([
      2,
      expect.stringMatching(/^the action hit of b returns a promise; .*\n$/),
    ]);
    const hidden = await swapmeet([...words, path('helper.ts')]);
    expect([hidden.status, hidden.stderr]).toEqual([
      2,
      expect.stringContaining('the action hit of b leaves work for after its step'),
    ]);
    const warned = await swapmeet([...words, path('twice.ts')]);
    expect([warned.status, warned.stderr]).toEqual([
      0,
      expect.stringMatching(/^Warning: the action hit of b puts one object .*\n$/),
    ]);
  }
});

test('a run that was saved opens with a warning, though its protocol breaks a rule', () => {
  const run = check(
    hitting(
      { n: 0 },
      (c) => void c.n++,
      claiming((c) => c.n < 2),
    ),
  ).counterexample;
  const careless = hitting(
    { n: 0 },
    async (c) => void c.n++,
    claiming((c) => c.n < 2 || undefined),
  );
  const { violation, parting, simulation } = replay(careless, run);
  expect([violation.property, parting]).toEqual(['claim', undefined]);
  expect(simulation.warnings.join()).toMatch(/hit of b returns a promise.*"claim" returns nothing/);
  expect(contextOfB(stepperOfRun(careless, run).world).n).toBe(2);
  const late = hitting(
    { n: 0 },
    async (c) => void (await null, c.n++),
    claiming((c) => c.n < 2),
  );
  expect(() => replay(late, run, { follow: true })).toThrow('hit of b returns a promise');
});
