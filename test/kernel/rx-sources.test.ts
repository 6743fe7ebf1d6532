import fc from 'fast-check';
import * as rx from 'rxjs';
import { describe, expect, test } from 'vitest';
import { raftScenario } from '../../specs/raft/index.ts';
import { actor, always, InputError, parseFault, Simulation, Stepper, systemOf } from '../../src/index.ts';
import { cases } from '../support/cases.ts';
import { executors, listener, talker } from './machines.ts';
import { collect, copies, notingAt, numbers, paces, traceOf } from './rx-kit.ts';

const note = (n) => ({ type: 'note', n });
const heard = (simulation) => simulation.world.actor('b').context.heard;

/** `a` makes notes at these times, and `b` only listens. */
function listening(millis = [], extra = {}) {
  const { actors } = notingAt(millis);
  const simulation = new Simulation({ actors: { ...actors, b: actor(listener) }, ...extra });
  return [simulation, simulation.rxScheduler] as const;
}

test('faults from timers make the run that a timeline makes', () => {
  const { numRuns, seed } = cases(60);
  const texts = ['crash a', 'restart a', 'crash b', 'restart b', 'hold', 'release', 'loss 0.5', 'note b n=9'];
  const example = fc.record({
    entries: fc.array(fc.tuple(fc.nat(24), fc.constantFrom(...texts)), { maxLength: 6 }),
    durationMicros: fc.option(
      fc.nat(24).map((n) => 5 * n),
      { nil: undefined },
    ),
    copy: fc.nat(1),
    executor: fc.constantFrom(...executors),
    pace: fc.constantFrom(...Object.keys(paces)),
  });
  const agree = fc.property(example, ({ entries, durationMicros, copy, executor, pace }) => {
    const [, r] = copies[copy];
    const actors = { a: actor(talker('b', 6)), b: actor(listener) };
    const system = { actors, network: { latencyMicros: 5 }, durationMicros };
    const timeline = entries.map(([n, text]) => ({ atMicros: 5 * n, fault: parseFault(text) }));
    const simulation = new Simulation(system, { executor });
    for (const [n, text] of entries)
      simulation.inject(r.timer(n * 0.005, simulation.rxScheduler).pipe(r.map(() => text)));
    r.interval(0.003, simulation.rxScheduler).subscribe();
    expect(traceOf(paces[pace](simulation))).toEqual(traceOf(new Simulation({ ...system, timeline }).run()));
  });
  fc.assert(agree, { numRuns, seed });
});

test('a source keeps a quiet run going, and each value is a step that invariants judge', () => {
  const properties = [always('few', (world) => world.actor('b').context.heard.length < 4)];
  const [simulation, s] = listening([], { properties });
  simulation.drive('b', rx.concat(rx.of(0, 1), rx.timer(5000, 1000, s).pipe(rx.skip(1))).pipe(rx.map(note)));
  simulation.advance(3);
  expect(simulation.quiet).toBe(false);
  expect(simulation.step()).toMatchObject({ atMicros: 6e6, subject: undefined, fault: { event: note(1) } });
  expect(() => simulation.run()).toThrow(/"few" is violated.*\n.*step 4, time 7 s/);
});

test.each(Object.keys(paces))('timers that bring nothing do not carry a %s past the end', (pace) => {
  const [simulation, s] = listening([9000], { durationMicros: 8e6 });
  const noted = collect(simulation.notes$);
  paces[pace](simulation.inject(rx.timer(5000, s).pipe(rx.ignoreElements())));
  expect([noted, simulation.steps, simulation.nowMicros]).toEqual([[], 2, 8e6]);
});

test('the leader crashes in the step after its election, and restarts later', () => {
  const run = (executor) => {
    const simulation = new Simulation(systemOf(raftScenario(), { operations: 5 }), { executor });
    const restart = (host) => rx.of(`restart ${host}`).pipe(rx.delay(50, simulation.rxScheduler));
    simulation.inject(
      simulation.transitions$.pipe(
        rx.first(({ stateAfter }) => stateAfter.includes('leader')),
        rx.mergeMap(({ to }) => restart(to).pipe(rx.startWith(`crash ${to}`))),
      ),
    );
    const steps = [];
    while (!simulation.finished) steps.push(simulation.step());
    const [crash, restarted] = steps.filter(({ fault }) => fault);
    const election = steps[crash.index - 1];
    expect(election.deliveries.at(-1)).toMatchObject({ to: crash.fault.host, atMicros: crash.atMicros });
    expect(election.deliveries.at(-1).stateAfter).toContain('leader');
    expect(restarted.atMicros - crash.atMicros).toBeCloseTo(50_000, 6);
    return traceOf(simulation.run());
  };
  expect(run('fast')).toEqual(run('reference'));
});

test('a run waits for an awaited host that a source may restart, and for no other source', () => {
  const ended = (attach) => {
    const simulation = new Simulation({
      actors: { a: actor(talker('b', 99)), b: actor(listener, { awaited: true }) },
    });
    attach(simulation.inject(rx.of('crash b')), simulation.rxScheduler);
    return simulation.run();
  };
  const restarted = ended((run, s) => run.inject(rx.of('restart b').pipe(rx.delay(0.975, s))));
  expect(heard(restarted)).toEqual([[98, 980]]);
  expect(ended((run, s) => run.drive('b', rx.interval(1, s).pipe(rx.map(note)))).nowMicros).toBe(0);
});

describe('an endless source', () => {
  test('ends with the duration, and is unsubscribed', () => {
    const [simulation, s] = listening([], { durationMicros: 3e6 });
    let ended = false;
    const notes = rx.interval(1000, s).pipe(
      rx.map(note),
      rx.finalize(() => (ended = true)),
    );
    simulation.drive('b', notes).run();
    expect([heard(simulation).map(([, at]) => at), ended]).toEqual([[1e6, 2e6, 3e6], true]);
    expect(simulation.warnings).toEqual([]);
  });

  test('is refused without one', () => {
    const [simulation] = listening();
    expect(() => simulation.inject(rx.range(0, 2e6).pipe(rx.map(() => 'repair')))).toThrow(
      'a million values and no end',
    );
  });

  test('that stayed silent is named', () => {
    const [simulation, s] = listening([], { durationMicros: 3e6 });
    simulation.drive('b', rx.timer(5000, s).pipe(rx.map(note))).run();
    expect(simulation.warnings).toEqual(['the source of drive("b") had emitted nothing when the run ended']);
  });
});

describe.each(copies)('with %s copy of RxJS', (_name, r) => {
  test('a forgotten scheduler is refused when its timer is set', () => {
    const [simulation] = listening([5, 9]);
    expect(() => simulation.inject(r.timer(5000))).toThrow(
      /inject waits on the wall clock; give simulation.rxS/,
    );
    simulation.drive('b', r.from(numbers(simulation)).pipe(r.debounceTime(1), r.map(note)));
    expect(() => simulation.run()).toThrow('drive("b") waits on the wall clock');
    expect(simulation.nowMicros).toBe(5000);
  });

  test('a source that fails stops the run there', () => {
    const [simulation, s] = listening([9]);
    simulation.inject(r.timer(5, s).pipe(r.mergeMap(() => r.throwError(() => new Error('boom')))));
    expect(() => simulation.run()).toThrow('the source of inject failed: boom');
    expect(simulation.nowMicros).toBe(5000);
  });
});

test.each([{}, { durationMicros: 1e6 }])('a promise is refused, in a run with %o', async (extra) => {
  const promised = () => listening([5], extra)[0].drive('b', rx.from(Promise.resolve(note(0))));
  expect(() => promised().run()).toThrow(/was still open when the run ended.*cannot wait for a promise/);
  const settled = promised();
  await Promise.resolve();
  expect(() => settled.run()).toThrow('emitted from outside the run');
});

test('a value that waits for the end of a tap is reported', () => {
  const run = (extra) => {
    const [simulation] = listening([5], extra);
    return simulation.drive('b', numbers(simulation).pipe(rx.last(), rx.map(note))).run();
  };
  expect(() => run({})).toThrow('emitted after the run had ended');
  expect(run({ durationMicros: 1e6 }).warnings).toEqual([expect.stringContaining('had emitted nothing')]);
});

test('a Subject may be fed between steps', () => {
  const [simulation] = listening([5, 9]);
  const hand = new rx.Subject();
  simulation.drive('b', hand.pipe(rx.map(note))).advance(2);
  hand.next(7);
  expect(heard(simulation.run())).toEqual([[7, 5000]]);
});

test.each([
  ['a shared timer', (_tap, s) => rx.timer(7, s).pipe(rx.share()), rx.identity],
  ['a shared tap', (tap) => tap.pipe(rx.share()), (shared, s) => shared.pipe(rx.delay(2, s))],
  [
    'a Subject',
    (_tap, s) => {
      const subject = new rx.Subject();
      s.schedule(() => subject.next(0), 7);
      return subject;
    },
    rx.identity,
  ],
])(
  '%s that a quiet run cannot know to wait for is refused, and works with a duration',
  (_what, share, use) => {
    const run = (extra) => {
      const [simulation, s] = listening([5], extra);
      const shared = share(numbers(simulation), s);
      shared.subscribe();
      return simulation.drive('b', use(shared, s).pipe(rx.map(note))).run();
    };
    expect(() => run({})).toThrow('give the system a durationMicros');
    expect(heard(run({ durationMicros: 1e6 }))).toEqual([[0, 7000]]);
  },
);

test.each([
  [(run) => run.drive('z', rx.NEVER), 'there is no actor "z"'],
  [(run) => run.drive('b', Promise.resolve()), 'is no observable'],
  [(run) => run.drive('b', rx.of(0)), '0 is no event'],
  [(run) => run.drive('b', rx.of({ type: 'nope' })), 'declares only note, tick'],
  [(run) => run.inject(rx.of({ kind: 'crahs', host: 'b' })), 'is no fault'],
  [(run) => run.inject(rx.of({ kind: 'crash' })), 'crash takes host'],
  [(run) => run.inject(rx.of('crash z')), '"z"'],
  [(run, s) => run.inject(rx.timer(new Date('2026-01-01'), s)).run(), 'new Date(5000) is 5 s into the run'],
  [(run) => run.run().inject(rx.EMPTY), 'the run has ended'],
  [(run) => new Stepper(run.system).simulation.inject(rx.EMPTY), 'use a timeline'],
  [(run) => new Simulation(run.system, { logical: true }).inject(rx.EMPTY), 'only a timed run'],
])('bad input is refused: %#', (misuse, message) => {
  expect(() => misuse(...listening())).toThrow(
    expect.objectContaining({ constructor: InputError, message: expect.stringContaining(message) }),
  );
});

test('a subscriber cannot take a step', () => {
  const [simulation, s] = listening([5]);
  rx.timer(1, s).subscribe(() => simulation.step({ kind: 'fault', fault: parseFault('crash b') }));
  expect(() => simulation.run()).toThrow('give what it would do to drive or inject');
});
