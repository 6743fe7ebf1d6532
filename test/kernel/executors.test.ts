import { describe, expect, test, vi } from 'vitest';
import {
  assign,
  createActor,
  createMachine,
  emit,
  enqueueActions,
  fromPromise,
  raise,
  sendTo,
  setup,
} from 'xstate';
import { actor, recipes, simulate, Simulation } from '../../src/index.ts';
import { Planner } from '../../src/kernel/executors/planner.ts';
import { executors, listener, reacting } from './machines.ts';

const { action, guard } = recipes();

/** Each action leaves a mark of itself and its event, so any difference in order shows in the context. */
const marking = (name, more = () => undefined) =>
  action((context, event, io) => {
    context.marks.push(`${name}:${event.type}`);
    more(context, io);
  });

const parts = setup({
  actions: {
    count: marking('count', (context) => context.n++),
    draw: marking('draw', (context, io) => (context.n += io.choose(3))),
    burn: marking('burn', (context) => context.fuel--),
  },
  guards: {
    even: guard((context) => context.n % 2 === 0),
    fuelled: guard((context) => context.fuel > 0),
  },
});

test.each(executors)('on the %s executor a run does not depend on the runs before it', (executor) => {
  const region = (name, action) => ({
    initial: 'first',
    states: {
      first: { on: { [name]: 'second' } },
      second: { always: { guard: 'fuelled', target: 'third', actions: action } },
      third: {},
    },
  });
  const marksAfter = (...runs) => {
    const machine = parts
      .createMachine({
        type: 'parallel',
        context: { n: 0, fuel: 0, marks: [] },
        states: { left: region('a', 'count'), right: region('b', 'draw') },
        on: { fill: { actions: 'burn' } },
      })
      .provide({ actions: { burn: action((context) => void context.fuel++) } });
    const marks = runs.map((events) => {
      const timeline = events.map((type) => ({
        atMicros: 1,
        fault: { kind: 'send', to: 'm', event: { type } },
      }));
      return simulate({ actors: { m: actor(machine) }, timeline }, { executor }).world.actor('m').context
        .marks;
    });
    return marks.at(-1);
  };
  expect(marksAfter(['b', 'a', 'fill'], ['a', 'b', 'fill'])).toEqual(marksAfter(['a', 'b', 'fill']));
});

describe.each(executors)('on the %s executor', (executor) => {
  test('a message is a copy, which neither side can change under the other', () => {
    const sender = reacting(
      (context, _event, io) => {
        for (const to of ['b', 'c']) io.send(to, context.message);
        context.message.list.push('later');
      },
      { message: { type: 'note', list: [1] } },
    );
    const keeper = reacting((context, event, io) => {
      context.kept = event;
      event.list?.push(io.self);
    });
    const { world } = simulate(
      { actors: { a: actor(sender), b: actor(keeper), c: actor(keeper) } },
      { executor },
    );
    expect(world.actor('b').context.kept.list).toEqual([1, 'b']);
    expect(world.actor('c').context.kept.list).toEqual([1, 'c']);
  });

  test('an ordinary XState machine runs on virtual time, and is planned too', () => {
    const light = createMachine({
      id: 'light',
      context: { rounds: 0 },
      initial: 'green',
      states: {
        green: { after: { 1000: 'red' } },
        red: {
          entry: [
            assign({ rounds: ({ context }) => context.rounds + 1 }),
            emit({ type: 'stopped' }),
            sendTo(
              ({ system }) => system.get('b'),
              ({ context }) => ({ type: 'note', n: context.rounds }),
            ),
          ],
          after: {
            500: [{ guard: ({ context }) => context.rounds < 2, target: 'green' }, { target: 'off' }],
          },
        },
        off: { type: 'final' },
      },
    });
    const simulation = new Simulation({ actors: { a: actor(light), b: actor(listener) } }, { executor });
    const notes = [];
    simulation.notes$.subscribe(({ note }) => notes.push(note.type));
    const { world, nowMicros, unplanned } = simulation.run();
    expect(world.actor('b').context.heard).toEqual([
      [1, 1e6],
      [2, 2.5e6],
    ]);
    expect([nowMicros, world.actor('a').done, notes]).toEqual([3e6, true, ['stopped', 'stopped']]);
    expect([...unplanned.keys()]).toEqual([]);
  });

  test('services without stand-ins, and missing actions, are refused by name', () => {
    const run = (machine) => () => simulate({ actors: { a: actor(machine) } }, { executor });
    const actors = { download: fromPromise(async () => 1) };
    expect(run(setup({ actors }).createMachine({ id: 'm', invoke: { src: 'download' } }))).toThrow(
      /m invokes download/,
    );
    expect(run(createMachine({ entry: assign({ child: ({ spawn }) => spawn(actors.download) }) }))).toThrow(
      /standIns: { "\(inline\)"/,
    );
    expect(run(createMachine({ entry: 'forgotten' }))).toThrow(/action forgotten is not implemented/);
  });
});

test('a long loop of eventless transitions runs alike, and needs few plans', () => {
  const turn = action((context, _event, io) => {
    context.fuel--;
    context.n += io.choose(2);
  });
  const machine = parts.createMachine({
    context: { n: 0, fuel: 400, marks: [] },
    initial: 'waiting',
    states: {
      waiting: { after: { 1: 'turning' } },
      turning: { always: [{ guard: 'fuelled', target: 'marking', actions: 'turn' }, { target: 'resting' }] },
      marking: { always: [{ guard: 'even', target: 'turning', actions: 'count' }, { target: 'turning' }] },
      resting: { always: { guard: 'fuelled' } },
    },
  });
  const learn = vi.spyOn(Planner.prototype, 'learn');
  const [first, second] = executors.map((executor) => {
    const simulation = new Simulation(
      { actors: { a: actor(machine.provide({ actions: { turn } })) } },
      { executor },
    );
    return [simulation.step(), simulation.step(), simulation.world.actor('a').context];
  });
  expect(first).toEqual(second);
  expect(first[2].fuel).toBe(0);
  expect(learn.mock.calls.length).toBeGreaterThan(0);
  expect(learn.mock.calls.length).toBeLessThan(50);
  learn.mockRestore();
});

describe.each(executors)('ordinary actions on the %s executor', (executor) => {
  const run = (machine, input?) =>
    simulate({ actors: { a: actor(machine, { input }), b: actor(machine, { input }) } }, { executor });

  test('a loop of raised events too long to plan does what XState does, and is named', () => {
    const note = assign({ log: ({ context, event }) => `${context.log} ${event.n ?? event.output}` });
    const machine = createMachine({
      id: 'counter',
      context: { log: '' },
      entry: raise(({ event }) => ({ type: 'next', n: event.input })),
      initial: 'round',
      states: {
        round: {
          initial: 'begun',
          states: {
            begun: { on: { next: { target: 'over', actions: note } } },
            over: { type: 'final', output: ({ event }) => event.n - 1 },
          },
          onDone: {
            guard: ({ event }) => event.output > 0,
            target: 'round',
            reenter: true,
            actions: [note, raise(({ event }) => ({ type: 'next', n: event.output }))],
          },
        },
      },
    });
    const { world, unplanned, warnings } = run(machine, 300);
    expect(world.actor('a').context).toEqual(
      createActor(machine, { input: 300 }).start().getSnapshot().context,
    );
    expect([[...unplanned.keys()], warnings.length]).toEqual(
      executor === 'fast' ? [['counter'], 1] : [[], 0],
    );
  });

  test('a recipe does not change a default that an assign has brought in', () => {
    const defaults = { jobs: [{ left: 1 }] };
    const entry = [
      assign({ seen: [], n: 1 }),
      assign(() => defaults),
      action(({ jobs, seen }) => seen.push(jobs[0].left++)),
    ];
    const { world, warnings } = run(createMachine({ entry }));
    expect([world.actor('b').context, defaults, warnings]).toEqual([
      { seen: [1], n: 1, jobs: [{ left: 2 }] },
      { jobs: [{ left: 1 }] },
      [],
    ]);
  });

  const clear = action((context) => (context.queue.length = 0));
  const count = assign({ n: ({ event }) => event.jobs.length });
  test.each(
    Object.entries({
      'a raised event': [raise(({ context }) => ({ type: 'flush', jobs: context.queue })), clear],
      'an enqueued event': enqueueActions(({ context, enqueue }) => {
        enqueue(clear);
        enqueue.raise({ type: 'flush', jobs: context.queue });
      }),
      'an enqueued function': enqueueActions(({ context, enqueue }) => {
        enqueue(clear);
        enqueue.assign({ n: () => context.queue.length });
      }),
      'its own snapshot': [clear, assign({ n: ({ self }) => self.getSnapshot().context.queue.length })],
    }),
  )('a recipe does not change what %s holds of the context', (_, actions) => {
    const machine = createMachine({
      context: { queue: [1, 2], n: -1 },
      after: { 1: { actions } },
      on: { flush: { actions: count } },
    });
    expect(run(machine).world.actor('a').context).toEqual({ queue: [], n: 2 });
  });

  test('what an assign brings in keeps its identity beside recipes, and one that this slows much is named', () => {
    const NONE = { none: true };
    const touch = action((context) => Object.assign(context, { touched: true }));
    const actions = [assign({ mode: NONE }), touch, assign({ same: ({ context }) => context.mode === NONE })];
    const { world, warnings } = run(
      createMachine({ context: { pages: Array(2000).fill(0) }, after: { 1: { actions } } }),
    );
    expect(world.actor('a').context).toMatchObject({ same: true, touched: true });
    expect(warnings).toEqual(executor === 'fast' ? [expect.stringMatching('runs under Immer')] : []);
  });

  test('a built-in action that swapmeet does not know resolves itself', () => {
    const foreign = Object.assign(() => {}, {
      type: 'library.double',
      resolve: (_scope, snapshot) => [
        { ...snapshot, context: { n: 2 * snapshot.context.n } },
        undefined,
        [raise({ type: 'more' })],
      ],
    });
    const machine = createMachine({
      context: { n: 2 },
      entry: foreign,
      on: { more: { actions: assign({ n: ({ context }) => context.n + 1 }) } },
    });
    expect(run(machine).world.actor('a').context).toEqual({ n: 5 });
  });
});

test.each(['allowed', 'forbidden'])(
  'an assign that runs often does what XState does, where making code is %s',
  (making) => {
    const spy = vi.spyOn(globalThis, 'Function');
    if (making === 'forbidden')
      spy.mockImplementation(function () {
        throw new EvalError('refused by the page');
      });
    const odd = '"}); throw 1; //\n';
    const actions = [
      assign({ n: ({ context }) => context.n + 1, [odd]: ({ context }) => context.n, fixed: 7 }),
      // From time to time the context gains a field, so that the code no longer fits it.
      assign(({ context }) =>
        context.n % 70 === 0 ? { [`at${context.n}`]: context[odd] } : { 5: context.n },
      ),
    ];
    const machine = createMachine({
      context: { n: 0, kept: 'k' },
      always: { guard: ({ context }) => context.n < 220, actions },
    });
    const { context } = simulate({ actors: { a: actor(machine) } }).world.actor('a');
    const made = spy.mock.calls.length;
    spy.mockRestore();
    expect([made, Object.entries(context)]).toEqual([
      2,
      Object.entries(createActor(machine).start().getSnapshot().context),
    ]);
  },
);
