import fc from 'fast-check';
import * as rx from 'rxjs';
import { describe, expect, test } from 'vitest';
import { actor, Simulation, SimulationError, Stepper } from '../../src/index.ts';
import { cases, Tally } from '../support/cases.ts';
import { executors, listener, talker } from './machines.ts';
import { collect, copies, notingAt, numbers, paces, traceOf } from './rx-kit.ts';

const operators = {
  bufferTime: (r, ms, s) => r.bufferTime(ms, s),
  slidingBuffers: (r, ms, s) => r.bufferTime(ms, 4, 3, s),
  windowTime: (r, ms, s) =>
    r.pipe(
      r.windowTime(ms, s),
      r.mergeMap((window) => window.pipe(r.toArray())),
    ),
  auditTime: (r, ms, s) => r.auditTime(ms, s),
  debounceTime: (r, ms, s) => r.debounceTime(ms, s),
  throttleTime: (r, ms, s) => r.throttleTime(ms, s, { leading: true, trailing: ms % 2 === 0 }),
  sampleTime: (r, ms, s) => r.sampleTime(ms, s),
  delay: (r, ms, s) => r.delay(ms, s),
  delayUntil: (r, ms, s) => r.delay(new Date(3 * ms), s),
  paced: (r, ms, s) => r.concatMap((value) => r.of(value).pipe(r.delay(ms, s))),
  timeout: (r, ms, s) => r.timeout({ each: 2 * ms, scheduler: s, with: () => r.of('late') }),
  timestamp: (r, _ms, s) => r.timestamp(s),
  timeInterval: (r, _ms, s) => r.timeInterval(s),
  observeOn: (r, ms, s) => r.observeOn(s, ms % 3),
  takeUntil: (r, ms, s) => r.takeUntil(r.timer(new Date(5 * ms), s)),
  buffer: (r, ms, s) => r.buffer(r.interval(ms, s)),
  retry: (r, ms, s) =>
    r.mergeMap((value) =>
      r.concat(r.of(value), r.throwError(Error)).pipe(
        r.retry({ count: 2, delay: () => r.timer(ms, s) }),
        r.catchError(() => r.EMPTY),
      ),
    ),
};

test('pipelines on a tap give what they give on RxJS’s own virtual time, and leave the run alone', () => {
  const { numRuns, seed } = cases(200);
  const tally = new Tally();
  const stage = fc.tuple(fc.constantFrom(...Object.keys(operators)), fc.integer({ min: 1, max: 9 }));
  const example = fc.record({
    times: fc.array(fc.nat(40), { maxLength: 12 }).map((all) => all.sort((a, b) => a - b)),
    stages: fc.array(stage, { minLength: 1, maxLength: 2 }),
    duration: fc.option(fc.nat(50).map((ms) => ms + 0.5)),
    copy: fc.nat(1),
    executor: fc.constantFrom(...executors),
    pace: fc.constantFrom(...Object.keys(paces)),
  });
  const agree = fc.property(example, ({ times, stages, duration, copy, executor, pace }) => {
    const [, r] = copies[copy];
    const watch = (source, s) =>
      collect(
        r
          .from(source)
          .pipe(...stages.map(([name, ms]) => operators[name](r, ms, s)), r.materialize(), r.timestamp(s)),
      );
    const system = notingAt(times, duration === null ? {} : { durationMicros: duration * 1000 });
    const simulation = new Simulation(system, { executor });
    const seen = watch(numbers(simulation), simulation.rxScheduler);
    paces[pace](simulation);

    const reference = new r.VirtualTimeScheduler();
    const source = new r.Subject();
    const expected = watch(source, reference);
    const reach = (at) => {
      reference.maxFrames = at;
      reference.flush();
      reference.frame = at;
    };
    const end = duration ?? times.at(-1) ?? 0;
    for (const [n, at] of times.entries()) {
      if (at > end) break;
      reach(at);
      source.next(n);
    }
    reach(end);
    source.complete();
    reach(Infinity);

    expect(seen).toEqual(expected);
    expect(traceOf(simulation)).toEqual(traceOf(new Simulation(system).run()));
    if (expected.length > 2) tally.add(...stages.map(([name]) => name));
    if (expected.some(({ timestamp }) => timestamp > end)) tally.add('after the end');
  });
  fc.assert(agree, { numRuns, seed });
  expect(tally.missing([...Object.keys(operators), 'after the end'])).toEqual([]);
});

function watched(system, ...stages) {
  const simulation = new Simulation(system);
  const seen = collect(numbers(simulation).pipe(...stages.map((stage) => stage(simulation.rxScheduler))));
  simulation.run();
  return seen;
}

describe('a buffer for each second', () => {
  const seconds = (s) => rx.bufferTime(1000, s);

  test.each([
    ['falling quiet', {}, [[0], [1], [], [2]]],
    ['a duration', { durationMicros: 6e6 }, [[0], [1], [], [2], [], []]],
    ['a shorter one', { durationMicros: 2.5e6 }, [[0], [1], []]],
    ['until', { until: () => true }, [[]]],
  ])('in a run that ends by %s', (_end, extra, buffers) => {
    expect(watched(notingAt([999.999999, 1000, 3500], extra), seconds)).toEqual(buffers);
  });

  test('an event at the last instant opens one more', () => {
    expect(watched(notingAt([2000], { durationMicros: 2e6 }), seconds)).toEqual([[], [], [0]]);
  });

  test('finds the clock at its end', () => {
    const simulation = new Simulation(notingAt([2500]));
    const times = collect(
      simulation.notes$.pipe(
        seconds(simulation.rxScheduler),
        rx.map(() => simulation.nowMicros),
      ),
    );
    simulation.run();
    expect(times).toEqual([1e6, 2e6, 2.5e6]);
  });
});

test('fractions of a millisecond add up exactly, whatever the tick', () => {
  const tenths = Array.from({ length: 30 }, (_, n) => n / 10);
  expect(watched(notingAt(tenths), (s) => rx.bufferTime(0.1, s))).toEqual(tenths.map((_, n) => [n]));
  const coarse = notingAt([1, 2, 3], { tickMicros: 1000 });
  expect(watched(coarse, (s) => rx.bufferTime(0.75, s))).toEqual([[], [0], [1], [], [2]]);
  const debounced = watched(notingAt([0.1, 0.3, 9]), (s) => rx.debounceTime(0.2, s), rx.timestamp);
  expect(debounced.map(({ value }) => value)).toEqual([0, 1, 2]);
  expect(debounced[0].timestamp).toBeCloseTo(0.3, 12);
});

test('endless timers keep no run alive, and fire no later than its end', () => {
  const simulation = new Simulation(notingAt([2500]));
  const s = simulation.rxScheduler;
  const endless = [
    rx.interval(1000, s),
    rx.timer(1000, s).pipe(rx.repeat()),
    rx.timer(60_000, s),
    rx.timer(Infinity, s),
  ].map(collect);
  simulation.notes$.pipe(rx.bufferTime(700, s)).subscribe();
  expect(simulation.run().nowMicros).toBe(2.5e6);
  expect(endless).toEqual([[0, 1], [0, 0], [], []]);
});

test('a pipeline that such a timer keeps open is cut short, with a warning', () => {
  const simulation = new Simulation(notingAt([0, 25]));
  const s = simulation.rxScheduler;
  const buffers = collect(
    simulation.notes$.pipe(
      rx.switchMap(() => rx.interval(10, s)),
      rx.bufferTime(12, s),
    ),
  );
  expect(simulation.run().warnings).toEqual([expect.stringContaining('a pipeline on a tap never completed')]);
  expect(buffers).toEqual([[0], [1], [0]]);
});

test('timers that would never end are refused, with advice that ends them', () => {
  const chain = (s) => rx.switchMap(() => rx.timer(1, s).pipe(rx.repeat()));
  const simulation = new Simulation(notingAt([0, 3]));
  const ticks = collect(
    numbers(simulation).pipe(
      chain(simulation.rxScheduler),
      rx.takeUntil(simulation.messages$.pipe(rx.count())),
    ),
  );
  simulation.run();
  expect(ticks).toHaveLength(3);

  const stuck = new Simulation(notingAt([1]));
  rx.interval(0, stuck.rxScheduler).subscribe();
  expect(() => stuck.run()).toThrow('never let time pass 0 µs');
});

test('subscribeOn hears the start, and a ReplaySubject forgets in virtual time', () => {
  const simulation = new Simulation(notingAt([0, 1000, 1600, 2000]));
  const heard = collect(simulation.messages$.pipe(rx.subscribeOn(simulation.rxScheduler)));
  const recent = new rx.ReplaySubject(Infinity, 500, simulation.rxScheduler);
  numbers(simulation).subscribe(recent);
  simulation.run();
  expect(heard[0].purpose).toBe('start');
  expect(collect(recent)).toEqual([2, 3]);
});

test('steps and ids are those of an unwatched run, also where a move overtakes', () => {
  const steps = (watch) => {
    const actors = { a: actor(talker('b', 3)), b: actor(listener) };
    const simulation = new Simulation({ actors, network: { latencyMicros: 5 } });
    const ticks = watch && collect(rx.interval(0.004, simulation.rxScheduler));
    const taken = [simulation.step(), simulation.step({ kind: 'deliver', id: simulation.pending()[1].id })];
    if (watch) expect(ticks).toEqual([0, 1]);
    while (!simulation.finished) taken.push(simulation.step());
    return taken;
  };
  expect(steps(true)).toEqual(steps(false));
});

test('a stepper that goes back takes the time along, and no timer fires twice', () => {
  const stepper = new Stepper(notingAt([1500, 2500, 3500]));
  const s = stepper.simulation.rxScheduler;
  const ticks = collect(rx.interval(1000, s));
  stepper.jump(2);
  stepper.back();
  expect(s.now()).toBe(1500);
  stepper.finish();
  expect(ticks).toEqual([0, 1, 2]);
});

describe.each(copies)('with %s copy of RxJS, the run stops at once for', (_name, r) => {
  const explode = () => {
    throw new Error('boom');
  };
  const { setTimeout, setInterval } = globalThis;

  test.each([
    ['scheduled work', (_tap, s) => s.schedule(explode, 7), 'boom', 7],
    ['a timer’s subscriber', (_tap, s) => r.timer(7, s).subscribe(explode), 'boom', 7],
    ['a tap’s subscriber', (tap) => r.merge(tap, r.NEVER).subscribe(explode), 'boom', 5],
    ['a delayed value', (tap, s) => r.from(tap).pipe(r.delay(2, s), r.map(explode)).subscribe(), 'boom', 7],
    ['one held past the end', (tap, s) => r.from(tap).pipe(r.delay(99, s)).subscribe(explode), 'boom', 20],
    ['a time-out', (tap, s) => r.from(tap).pipe(r.timeout(6, s)).subscribe(), 'Timeout has occurred', 11],
  ])('a throw in %s', (_what, subscribe, message, millis) => {
    const simulation = new Simulation(notingAt([5, 20]));
    subscribe(simulation.notes$, simulation.rxScheduler);
    expect(() => simulation.run()).toThrow(
      expect.objectContaining({ constructor: SimulationError, message: expect.stringContaining(message) }),
    );
    expect(simulation.nowMicros).toBe(millis * 1000);
    expect([globalThis.setTimeout, globalThis.setInterval]).toEqual([setTimeout, setInterval]);
  });
});
