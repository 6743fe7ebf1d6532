import { filter, map, toArray } from 'rxjs';
import { describe, expect, test } from 'vitest';
import {
  actor,
  always,
  micros,
  simulate,
  Simulation,
  SimulationError,
  ViolationError,
} from '../../src/index.ts';
import { executors, listener, reacting, talker } from './machines.ts';

const pair = (extra = {}) => ({
  actors: { a: actor(talker('b', 3)), b: actor(listener) },
  network: { latencyMicros: 5 },
  ...extra,
});
const alone = (react, extra = {}, context = {}) => ({
  actors: { a: actor(reacting(react, context)) },
  ...extra,
});
const onStart = (effect) => (context, event, io) => void (event.type === 'start' && effect(io, context));

describe('time', () => {
  test('events go by time, and by the order of scheduling among equals', () => {
    const { world } = simulate(
      alone(
        (context, event, io) => {
          if (event.type !== 'start') context.order.push(event.n);
          else [7, 3, 7, 3, 0].forEach((delay, n) => io.after(delay, { type: 'tick', n }));
        },
        {},
        { order: [] },
      ),
    );
    expect(world.actor('a').context.order).toEqual([4, 1, 3, 0, 2]);
  });

  test('a hundred thousand steps of 70 ns add up exactly', () => {
    const run = simulate(
      alone(
        (context, _event, io) => void (context.left-- > 0 && io.after(0.07, { type: 'tick' })),
        {},
        { left: 1e5 },
      ),
    );
    expect(run.nowMicros).toBe(7000);
  });

  test('overflow is an error, and a coarser tick lasts for years', () => {
    const tenYears = onStart((io) => io.after(micros('3650d'), { type: 'tick' }));
    expect(() => simulate(alone(tenYears))).toThrow(/overflows: this tick reaches 104 days/);
    expect(simulate(alone(tenYears, { tickMicros: 1 })).nowMicros).toBe(micros('3650d'));
  });

  test.each([-1, NaN])('a delay of %d is refused', (delay) => {
    expect(() => simulate(alone(onStart((io) => io.after(delay, { type: 'tick' }))))).toThrow(
      /delay must be/,
    );
  });

  test('a named timer replaces its namesake, and can be cancelled', () => {
    const run = simulate(
      alone(
        onStart((io) => {
          io.after(50, { type: 'tick' }, { name: 'kept' });
          io.after(20, { type: 'tick' }, { name: 'kept' });
          io.after(90, { type: 'tick' }, { name: 'gone' });
          io.cancel('gone');
        }),
      ),
    );
    expect([run.nowMicros, run.events]).toEqual([20, 2]);
  });

  test.each(['5', 'ms', '-1s', '5 parsecs', '1constructor', '1e999s'])('%j is no duration', (text) => {
    expect(() => micros(text)).toThrow(/is not a duration/);
  });

  test('a run ends at its duration', () => {
    const run = simulate(pair({ durationMicros: 12 }));
    expect([run.nowMicros, run.world.actor('b').context.heard]).toEqual([12, [[0, 5]]]);
  });
});

describe.each(executors)('a throw on the %s executor', (executor) => {
  test('names the actor, state, event, time and seed', () => {
    const failing = reacting((_context, event) => {
      if (event.n === 1) throw new Error('boom');
    });
    const system = { ...pair(), actors: { a: actor(talker('b', 3)), b: actor(failing) } };
    const run = () => simulate(system, { executor, seed: 9 });
    expect(run).toThrow(SimulationError);
    expect(run).toThrow('boom\n  actor b, state listening, event note, time 15 µs, seed 9');
  });

  test('in a subscriber or an operator stops the run at once', () => {
    const explode = () => {
      throw new Error('tap');
    };
    for (const subscribe of [
      (notes) => notes.subscribe(explode),
      (notes) => notes.pipe(map(explode)).subscribe(),
    ]) {
      const simulation = new Simulation(pair(), { executor });
      subscribe(simulation.messagesOf('note'));
      expect(() => simulation.run()).toThrow(/^tap\n {2}actor b, state listening, event note, time 5 µs/);
    }
  });

  test('comes of an event that the receiver never declares, and names both', () => {
    const system = {
      actors: { a: actor(reacting(onStart((io) => io.send('b', { type: 'nope' })))), b: actor(listener) },
    };
    expect(() => simulate(system, { executor })).toThrow(
      /a sent the event "nope" to b, .*declares: note, tick/,
    );
  });

  test('comes of an unknown address, a class instance in a message, and a look at the world', () => {
    const run = (effect) => () => simulate(alone(onStart(effect)), { executor });
    expect(run((io) => io.send('z', { type: 'note' }))).toThrow('there is no actor "z"');
    expect(run((io) => io.send('a', { type: 'note', data: new URL('a:b') }))).toThrow(
      /class URL as data in the event note/,
    );
    expect(run((io) => io.world)).toThrow(/only an actor declared an oracle/);
  });
});

test('a broken invariant stops a timed run', () => {
  const properties = [
    always('b hears one note', (world) => world.actor('b').context.heard.length < 2 || 'two'),
  ];
  expect(() => simulate(pair({ properties }))).toThrow(ViolationError);
  expect(() => simulate(pair({ properties }))).toThrow(/"b hears one note" is violated: two\n.*time 15 µs/);
});

test('taps complete with the run', () => {
  const simulation = new Simulation(pair());
  let times;
  simulation.messages$
    .pipe(
      filter(({ to, purpose }) => to === 'b' && purpose === 'message'),
      map(({ atMicros }) => atMicros),
      toArray(),
    )
    .subscribe((all) => (times = all));
  simulation.run();
  expect(times).toEqual([5, 15, 25]);
});

test("adding an actor leaves the others' random streams alone", () => {
  const drawing = actor(reacting(onStart((io, context) => (context.draw = io.fraction()))));
  const draw = (actors, seed) => simulate({ actors }, { seed }).world.actor('a').context.draw;
  expect(draw({ z: drawing, a: drawing }, 4)).toBe(draw({ a: drawing }, 4));
  expect(draw({ a: drawing }, 5)).not.toBe(draw({ a: drawing }, 4));
});

test('metrics give counters, percentiles and levels, and leave the warm-up out', () => {
  const measuring = (context, _event, io) => {
    io.count('ticks');
    io.observe('value', ++context.n);
    io.level('busy', context.n % 4 === 0 ? 1 : 0);
    if (context.n < 1001) io.after(1, { type: 'tick' });
  };
  const { metrics } = simulate(alone(measuring, {}, { n: 0 }));
  const { mean, p50, p99, max } = metrics.distribution('value');
  expect([metrics.total('ticks'), metrics.total('ticks', 'a'), mean, max]).toEqual([1001, 1001, 501, 1001]);
  expect(Math.abs(p50 / 501 - 1)).toBeLessThan(0.006);
  expect(Math.abs(p99 / 991 - 1)).toBeLessThan(0.006);
  expect(metrics.meanLevel('busy', 'a')).toBe(0.25);
  expect(simulate(alone(measuring, { warmupMicros: 600 }, { n: 0 })).metrics.total('ticks')).toBe(401);
});

test('the digest sees a change of time, of payload and of receiver', () => {
  const digest = (to, n, latencyMicros) =>
    simulate({
      actors: {
        a: actor(reacting(onStart((io) => io.send(to, { type: 'note', n })))),
        b: actor(listener),
        c: actor(listener),
      },
      network: { latencyMicros },
    }).digest;
  expect(digest('b', 1, 5)).toBe(digest('b', 1, 5));
  expect(new Set([digest('b', 1, 5), digest('c', 1, 5), digest('b', 2, 5), digest('b', 1, 6)]).size).toBe(4);
});
