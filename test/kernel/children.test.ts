import { describe, expect, test } from 'vitest';
import {
  assign,
  createMachine,
  enqueueActions,
  fromCallback,
  fromEventObservable,
  fromObservable,
} from 'xstate';
import { fromPromise, fromTransition, sendParent, sendTo, spawnChild, stopChild } from 'xstate';
import {
  actor,
  always,
  check,
  eventually,
  InputError,
  observer,
  parseFault,
  recipes,
  reply,
} from '../../src/index.ts';
import { simulate, Simulation, sometimes } from '../../src/index.ts';
import { executors } from './machines.ts';

const { action } = recipes();
const real = () => {
  throw new Error('real service code ran');
};
const hear = assign({ heard: ({ context, event }) => [...context.heard, event] });
const hearing = (config, implementations?) =>
  createMachine(
    { id: 'top', context: { heard: [] }, on: { '*': { actions: hear } }, ...config },
    implementations,
  );
const calling = (service, options = {}) =>
  hearing({ invoke: { id: 'it', src: 'work', input: 20, ...options } }, { actors: { work: service } });
const timelineOf = (...lines) =>
  lines.map((line, at) => ({ atMicros: 10 * (at + 1), fault: parseFault(line) }));
const search = (system, options = {}) => check(system, { exhaustive: true, ...options });
const addresses = ({ children }) => children.flatMap((child) => [child.address, ...addresses(child)]);

function messageOf(work) {
  try {
    work();
  } catch (error) {
    return error.message;
  }
  return 'nothing was thrown';
}

describe.each(executors)('on the %s executor', (executor) => {
  const run = (system, seed = 1) => simulate(system, { executor, seed });
  const heardWith = (machine, work, rest = {}) => {
    const { world, nowMicros } = run({ actors: { a: actor(machine, { standIns: { work } }) }, ...rest });
    return [nowMicros, ...world.actor('a').context.heard];
  };

  test('a stand-in ends or fails after its delay, with what it makes of its input', () => {
    const machine = calling(fromPromise(real));
    const error = new RangeError('declined');
    expect(heardWith(machine, [{ output: ({ input }) => input + 1, afterMicros: 70 }])).toEqual([
      70,
      { type: 'xstate.done.actor.it', output: 21, actorId: 'it' },
    ]);
    expect(heardWith(machine, () => [{ error }])[1].error).toBe(error);
    expect(heardWith(machine, [{ error: undefined }])[1].type).toBe('xstate.error.actor.it');
    expect(heardWith(machine, [{ never: true }])).toEqual([0]);
  });

  test('one for a callback sends events, and one for an observable gives snapshots', () => {
    const ticks = heardWith(calling(fromCallback(real)), [{ event: { type: 'tick' }, everyMicros: 30 }], {
      durationMicros: 100,
    });
    expect(ticks).toEqual([100, ...Array(3).fill({ type: 'tick' })]);
    const observing = calling(fromObservable(real), { onSnapshot: { actions: hear } });
    const [, ...heard] = heardWith(observing, [[{ snapshot: 1 }, { snapshot: 2 }, {}]]);
    expect(heard.map(({ type, snapshot }) => (snapshot ? snapshot.context : type))).toEqual([
      undefined,
      1,
      2,
      'xstate.done.actor.it',
    ]);
  });

  test('a timed run draws outcomes by their weights', () => {
    const again = { target: 'asking', reenter: true };
    const machine = createMachine({
      initial: 'asking',
      states: {
        asking: {
          invoke: {
            src: 'work',
            onDone: { ...again, actions: action((_c, { output }, io) => io.count(output)) },
          },
        },
      },
    });
    const work = [
      { output: 'often', weight: 3, afterMicros: 1 },
      { output: 'seldom', afterMicros: 1 },
      { output: 'never', weight: 0 },
    ];
    const { metrics } = run({ actors: { a: actor(machine, { standIns: { work } }) }, durationMicros: 2000 });
    expect(Math.abs(metrics.total('often') - 1500)).toBeLessThan(4 * Math.sqrt(2000 * 0.75 * 0.25));
    expect(metrics.total('often') + metrics.total('seldom')).toBe(2000);
  });

  test('an error that nothing takes ends the run, and a fault of the model passes every onError', () => {
    const unguarded = createMachine({ invoke: { id: 'it', src: 'work' } });
    expect(() => heardWith(unguarded, [{ error: 'declined' }])).toThrow(
      'the child it failed, and no onError takes that: "declined"',
    );
    const failing = (entry) => () => heardWith(calling(createMachine({ entry })), createMachine({ entry }));
    expect(failing('missing')).toThrow('the action missing is not implemented');
    expect(failing(action((_c, _e, io) => io.send('nobody', { type: 'x' })))).toThrow(
      'there is no actor "nobody"',
    );
    expect(failing(action((_c, _e, io) => io.choose(0)))).toThrow('cannot choose');
    expect(failing(async () => {})).toThrow('returns a promise');
    expect(failing(spawnChild(fromPromise(real), { id: 'inner' }))).toThrow('standIns: { inner: ');
  });

  test('children die in a crash with their timers, and start afresh from what was recovered', () => {
    const child = createMachine({
      context: ({ input }) => input,
      after: { 1: { actions: sendParent(({ context }) => ({ type: 'late', ...context })) } },
    });
    const machine = hearing({
      context: ({ input, spawn }) => ({ heard: [], ref: spawn(child, { id: 'kid', input }), ...input }),
    });
    const a = actor(machine, {
      input: { boot: 0 },
      recover: ({ ref }) => ({ boot: ref.getSnapshot().context.boot + 1 }),
    });
    const simulation = new Simulation(
      { actors: { a }, timeline: timelineOf('crash a', 'restart a') },
      { executor },
    );
    const seen = [1, 2, 3].map(() => [
      addresses(simulation.advance(1).world.actor('a')),
      simulation.pending().length,
    ]);
    expect(seen).toEqual([
      [['a/kid'], 1],
      [[], 0],
      [['a/kid'], 1],
    ]);
    expect([simulation.run().nowMicros, simulation.world.actor('a').context.heard]).toEqual([
      1020,
      [{ type: 'late', boot: 1 }],
    ]);
  });

  test('a child and an actor on another host reach each other by address and by reference', () => {
    const child = hearing({ id: 'child', entry: sendTo('b', ({ self }) => ({ type: 'ask', from: self })) });
    const b = createMachine({
      on: {
        ask: {
          actions: [reply({ type: 'one' }), sendTo(({ event }) => event.from, { type: 'two' }, { delay: 1 })],
        },
      },
    });
    const actors = { a: actor(createMachine({ invoke: { id: 'kid', src: child } })), b: actor(b) };
    const simulation = new Simulation(
      { actors, network: { latencyMicros: 5 }, timeline: timelineOf('send three a/kid') },
      { executor },
    );
    const log = [];
    simulation.messages$.subscribe(({ atMicros, from, to, event }) =>
      log.push(`${atMicros} ${from}>${to} ${event.type}`),
    );
    expect(simulation.run().warnings).toEqual([]);
    expect(log.slice(1)).toEqual([
      '0 a>a/kid xstate.init',
      '0 b>b xstate.init',
      '5 a/kid>b ask',
      '10 a/kid>a/kid three',
      '10 b>a/kid one',
      '1005 b>b two',
      '1010 b>a/kid two',
    ]);
  });

  test('a reference to a stopped child does not reach the next one with its id', () => {
    const hire = assign({
      old: ({ context }) => context.ref,
      ref: ({ spawn }) => spawn(hearing({ id: 'child' }), { id: 'kid' }),
    });
    const tell = (field) => sendTo(({ context }) => context[field], { type: field });
    const machine = createMachine({
      entry: hire,
      on: { swap: { actions: [stopChild('kid'), hire] }, tell: { actions: [tell('old'), tell('ref')] } },
    });
    const { world } = run({ actors: { a: actor(machine) }, timeline: timelineOf('swap a', 'tell a') });
    const { old, ref } = world.actor('a').context;
    expect(world.actor('a/kid').context.heard).toEqual([{ type: 'ref' }]);
    expect([old.id, old.getSnapshot().status, ref.getSnapshot().status]).toEqual([
      'kid',
      'stopped',
      'active',
    ]);
    expect(old.getSnapshot().context).toEqual({ heard: [] });
  });

  test('a checkpoint brings children back, with their timers', () => {
    const child = createMachine({
      context: { beats: [] },
      initial: 'on',
      states: {
        on: {
          entry: action(({ beats }, _e, io) => beats.push(io.choose(9))),
          after: { 1: { target: 'on', reenter: true } },
        },
      },
    });
    const machine = createMachine({
      entry: spawnChild(child, { id: 'kid' }),
      after: { 4.5: { actions: stopChild('kid') } },
    });
    const simulation = new Simulation({ actors: { a: actor(machine) } }, { executor }).advance(2);
    const checkpoint = simulation.checkpoint();
    const rest = () => [
      [...simulation.advance(2).world.actor('a/kid').context.beats],
      simulation.advance(99).digest,
    ];
    const first = rest();
    expect([first[0].length, addresses(simulation.world.actor('a'))]).toEqual([4, []]);
    checkpoint.restore();
    expect(rest()).toEqual(first);
  });

  test('no actor reads the state of another, or listens to a child', () => {
    const looking = (look) => () =>
      run({ actors: { a: actor(createMachine({ entry: look })), b: actor(hearing({})) } });
    expect(looking(({ system }) => system.get('b').getSnapshot())).toThrow('a reads the state of b');
    expect(looking(({ self }) => self.subscribe(() => {}))).toThrow('would outlive its step');
  });

  test('an actor that is not there is undefined, as in XState, and a message for it says so', () => {
    const alone = (entry) => run({ actors: { a: actor(createMachine({ entry })) } });
    expect(
      alone(assign({ found: ({ system }) => !!system.get('logger') })).world.actor('a').context.found,
    ).toBe(false);
    expect(() => alone(sendTo(({ system }) => system.get('logger'), { type: 'log' }))).toThrow(
      'there is no actor "logger"',
    );
  });

  test('a slip in a stand-in is refused, and one in a child is named, although onError would take them', () => {
    for (const entry of [sendTo('bnak', { type: 'charge' }), ({ context }) => context.missing.field]) {
      const child = createMachine({ entry });
      expect(() => heardWith(calling(fromPromise(real)), child)).toThrow('the stand-in for work threw');
      expect(run({ actors: { a: actor(calling(child)) } }).warnings).toEqual([
        expect.stringMatching(/^a\/it threw/),
      ]);
    }
    expect(heardWith(calling(fromPromise(real)), createMachine({ entry: real }))[1].error.message).toBe(
      'real service code ran',
    );
  });

  test('a stand-in for nothing, and a comparison that a copy defeats, get a warning', () => {
    const echo = createMachine({ on: { job: { actions: sendParent(({ event }) => event) } } });
    const machine = createMachine({
      context: { jobs: [{ id: 1 }] },
      invoke: { id: 'kid', src: echo },
      entry: sendTo('kid', ({ context }) => ({ type: 'job', job: context.jobs[0] })),
      on: {
        job: {
          actions: assign({ jobs: ({ context, event }) => context.jobs.filter((job) => job !== event.job) }),
        },
      },
    });
    expect(run({ actors: { a: actor(machine, { standIns: { pya: [{}] } }) } }).warnings).toEqual([
      expect.stringMatching(/^the stand-in pya is for nothing/),
      expect.stringMatching(/compares event.job by identity/),
    ]);
  });

  test('an address that no child can have is refused', () => {
    const a = actor(createMachine({ invoke: { id: 'kid', src: hearing({}) } }));
    const b = actor(createMachine({ entry: action((_c, _e, io) => io.send('a/kdi', { type: 'go' })) }));
    expect(() => run({ actors: { a, b } })).toThrow('there is no actor "a/kdi"');
  });

  test('a message to no actor gets a warning', () => {
    const entry = [
      sendTo(({ system }) => system.get('lgoger'), { type: 'log' }),
      sendTo('a/kid/typo', { type: 'go' }),
    ];
    const { warnings } = run({
      actors: { a: actor(createMachine({ invoke: { id: 'kid', src: hearing({}) }, entry })) },
    });
    expect(warnings.map((text) => text.split(';')[0])).toEqual([
      'a sends log to lgoger',
      'a sends go to a/kid/typo',
    ]);
  });
});

describe('a service without a stand-in', () => {
  const services = {
    pay: fromPromise(real),
    'the clock': fromCallback(real),
    prices: fromObservable(real),
    clicks: fromEventObservable(real),
  };
  const inner = createMachine(
    { invoke: [{ src: 'prices' }, { src: 'clicks' }, { id: 'own', src: fromPromise(real) }] },
    { actors: services },
  );
  const machine = createMachine(
    {
      id: 'shop',
      invoke: [
        { src: 'pay', onError: {} },
        { src: 'the clock' },
        { src: inner },
        { src: fromTransition((n) => n, 0) },
      ],
      on: { tick: { actions: () => {} } },
    },
    { actors: services },
  );

  test('is refused with a line that names them all, and works when pasted', () => {
    const [cause, line] = messageOf(() => new Simulation({ actors: { a: actor(machine) } })).split('\n');
    expect(cause).toMatch(/^shop invokes pay, a service/);
    expect(line).toBe(
      `  standIns: { pay: [{ output: {} }, { error: new Error('failed') }], "the clock": [{ event: { type: "tick" } }], ` +
        'prices: [{ snapshot: 0 }], clicks: [{ never: true }], own: [{ output: {} }] }',
    );
    expect(search({ actors: { a: actor(machine, eval(`({${line}})`)) } }).ok).toBe(true);
  });

  test.each([
    [{ output: 1 }, 'give a list of outcomes'],
    [[], 'no possible outcome'],
    [['declined'], 'write { output: … }'],
    [[{ ouptut: 1 }], 'ouptut is none of'],
    [[{ output: 1, error: 2 }], 'two outcomes'],
    [[{ afterMicros: '5ms' }], 'afterMicros is a number'],
    [[{ output: 1, everyMicros: 5 }], 'everyMicros goes with'],
    [[[{ output: 1 }, { output: 2 }]], 'nothing can follow'],
    [[{ event: 'tick' }], 'needs a type'],
    [[{ event: { type: 'tock' } }], 'sends tock, but its parent declares tick'],
    [[{ output: async () => 1 }], 'returns a promise'],
    [[{ output: real }], 'the stand-in for work threw'],
    [fromPromise(real), 'is a service itself'],
  ])('or with the stand-in %j is told why', (work, reason) => {
    const parent = createMachine({ invoke: { src: 'work', onError: {} }, on: { tick: {} } });
    expect(() => search({ actors: { a: actor(parent, { standIns: { work } }) } })).toThrow(reason);
  });
});

describe('a check', () => {
  const worker = createMachine({
    id: 'worker',
    context: { secret: 7 },
    initial: 'busy',
    states: {
      busy: { tags: 'hot', after: { 1: 'over' } },
      over: { type: 'final', entry: sendParent({ type: 'over' }) },
    },
  });
  const hire = assign({ ref: ({ spawn }) => spawn('worker') });
  const boss = createMachine({ entry: hire, on: { over: { actions: hire } } }, { actors: { worker } });

  test.each([{ exhaustive: true }, { runs: 20 }])('with %j tries each outcome in each order', (options) => {
    const machine = hearing({
      invoke: [
        { id: 'x', src: 'work' },
        { id: 'y', src: 'work' },
      ],
    });
    const seen = new Set();
    const see = always('seen', (world) => {
      const { heard } = world.actor('a').context;
      return (
        heard.length < 2 ||
        !!seen.add(heard.map(({ actorId, error }) => actorId + (error?.message ?? '')).join())
      );
    });
    const work = [{ output: 1 }, { error: new Error('!'), afterMicros: 1e6 }];
    expect(
      check(
        { actors: { a: actor(machine, { standIns: { work } }) }, properties: [see] },
        { ...options, ...(options.runs && { runs: 300 }) },
      ).ok,
    ).toBe(true);
    expect([...seen].sort()).toEqual(['x!,y', 'x!,y!', 'x,y', 'x,y!', 'y!,x', 'y!,x!', 'y,x', 'y,x!']);
  });

  test('tells errors apart by their messages', () => {
    const keep = assign({ error: ({ event }) => new Error(event.text) });
    const spontaneous = ['one', 'two'].map((text) => ({ type: 'fail', text }));
    const machine = createMachine({ on: { fail: { actions: keep } } });
    expect(search({ actors: { a: actor(machine, { spontaneous }) } }).states).toBe(3);
  });

  test('tells errors apart by all else that can be asked of them', () => {
    class Late extends Error {}
    class Coded extends Error {
      #code;
      constructor(code) {
        super();
        this.#code = code;
      }
      is(code) {
        return this.#code === code;
      }
    }
    const cases = [
      [new Error(), new Late(), (error) => error instanceof Late],
      [new Coded(1), new Coded(2), (error) => error.is(2)],
      [new AggregateError([1]), new AggregateError([2]), (error) => error.errors[0] === 2],
    ];
    for (const [first, second, isSecond] of cases) {
      const fine = always(
        'fine',
        (world) => !world.actor('a').context.heard.some(({ error }) => isSecond(error)),
      );
      const a = actor(calling(fromPromise(real)), {
        standIns: { work: [{ error: first }, { error: second }] },
      });
      expect(search({ actors: { a }, properties: [fine] }).failure?.property).toBe('fine');
    }
  });

  test('does not take a client or a callback in an input for state', () => {
    const input = () => ({ api: new URL('file:///'), onProgress: () => {} });
    const polling = createMachine({
      initial: 'asking',
      states: { asking: { invoke: { src: 'work', input, onDone: { target: 'asking', reenter: true } } } },
    });
    const work = [{ output: ({ input }) => input.api.protocol }];
    expect(search({ actors: { a: actor(polling, { input: input(), standIns: { work } }) } })).toMatchObject({
      ok: true,
      states: 1,
    });
  });

  test('ends although children without ids are spawned for ever', () => {
    expect(search({ actors: { a: actor(boss) } })).toMatchObject({ ok: true, complete: true, states: 3 });
  });

  test('shows properties the children of the state that they judge', () => {
    const agrees = always('agrees', (world) => {
      const { ref } = world.actor('a').context;
      return ref.getSnapshot().hasTag('hot') && world.actor(ref.sessionId, worker).matches('busy');
    });
    const calm = always('calm', (world) => world.all(worker).every((each) => each.hasTag('hot')));
    expect(search({ actors: { a: actor(boss) }, properties: [agrees] }).ok).toBe(true);
    expect(search({ actors: { a: actor(boss) }, properties: [calm] }).failure.property).toBe('calm');
    const slip = always('slip', (world) => !world.actor('a').context.ref.getSnapshot().matches('bussy'));
    expect(() => search({ actors: { a: actor(boss) }, properties: [slip] })).toThrow('has the state "bussy"');
    const misspelt = always('misspelt', (world) => !world.actor('a').hasTag('hott'));
    expect(() => search({ actors: { a: actor(boss) }, properties: [misspelt] })).toThrow(
      'has the tag "hott"',
    );
  });

  test('shows observers what children handle, as a timed run does', () => {
    const logs = [simulate, search].map((judge) => {
      const log = new Set();
      const properties = observer(['seen'], (step) =>
        step.forEach(({ purpose, from, to, event, sent, byChild }) =>
          log.add(
            `${purpose} ${from}>${to} ${event.type} ${sent.map(({ to }) => to)} ${byChild ?? ''}`
              .trim()
              .replace(/ +/g, ' '),
          ),
        ),
      );
      judge({ actors: { a: actor(hearing({ invoke: { id: 'kid', src: worker } })) }, properties });
      return [...log];
    });
    expect(logs[1]).toEqual(logs[0]);
    expect(logs[0]).toEqual([
      'start a>a xstate.init',
      'start a>a/kid xstate.init true',
      'timer a/kid>a/kid xstate.after.1.worker.busy a,a true',
      'message a/kid>a over',
      'message a/kid>a xstate.done.actor.kid',
    ]);
  });

  test('merges hosts whose children are interchangeable, and lets a message wait for a child', () => {
    const asker = createMachine({
      id: 'asker',
      initial: 'slow',
      states: {
        slow: { entry: sendTo('b', ({ self }) => ({ type: 'ask', from: self })), after: { 1: 'ready' } },
        ready: { on: { answer: 'over' } },
        over: { type: 'final' },
      },
    });
    const parent = createMachine({
      initial: 'on',
      states: { on: { invoke: { id: 'kid', src: asker, onDone: 'off' } }, off: { type: 'final' } },
    });
    const system = (unhandled) => ({
      actors: {
        x: actor(parent),
        y: actor(parent),
        b: actor(createMachine({ on: { ask: { actions: reply({ type: 'answer' }) } } })),
      },
      network: { unhandled },
      explore: { symmetry: [['x', 'y']] },
    });
    const ends = eventually('ends', (world) => world.actor('x').done && world.actor('y').done);
    expect([false, true].map((symmetry) => search(system('stay'), { symmetry }).states)).toEqual([25, 15]);
    expect(
      ['stay', 'drop'].map((unhandled) => search({ ...system(unhandled), properties: [ends] }).ok),
    ).toEqual([true, false]);
  });

  test('refuses a machine that is made anew for each child, and messages within a family that never end', () => {
    const fresh = createMachine({ entry: assign({ ref: ({ spawn }) => spawn(createMachine({})) }) });
    expect(() => search({ actors: { a: actor(fresh) } })).toThrow(InputError);
    const echo = createMachine({
      entry: sendParent({ type: 'ping' }),
      on: { ping: { actions: sendParent({ type: 'ping' }) } },
    });
    const loop = createMachine({
      invoke: { id: 'kid', src: echo },
      on: { ping: { actions: enqueueActions(({ enqueue }) => enqueue.sendTo('kid', { type: 'ping' })) } },
    });
    expect(
      search({ actors: { a: actor(loop) }, properties: [sometimes('any', () => true)] }).failure.reason,
    ).toMatch('never end');
  });
});
