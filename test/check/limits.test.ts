import { describe, expect, test } from 'vitest';
import { always, alwaysEventually, check, describeOutcome, eventually, monitor } from '../../src/index.ts';
import { hitting } from '../kernel/rules-kit.ts';
import { swapmeet } from '../support/cli.ts';
import { contextOf, heard, reactor, request, stream } from './systems.ts';

const search = (system) => check(system, { exhaustive: true });
const starting = (start) => ({ actors: { quiet: reactor({}, {}), a: reactor({ x: 1 }, { start }) } });
const twice = reactor({}, { start: (_, io) => [1, 2].forEach(() => io.send('b', { type: 'item', n: 1 })) });
const counting = always('one at a time', (world) => world.inFlight.length <= 1);
const sendingTwice = (rest) => ({
  actors: { ...stream(0).actors, a: twice, b: reactor({}, { item() {} }) },
  ...rest,
});

test.each([
  ['"now" was always 0 for a.', starting((context, io) => (context.x = io.now))],
  ['"now" was always 0 for "early".', stream(1, { properties: [always('early', (world) => world.now < 5)] })],
  ['always drew 0.5 for a.', starting((context, io) => (context.x = io.fraction()))],
  ['the chance or the wall clock in the action hit of b', hitting({}, () => void Math.random())],
  ['always drew 0.5 for a.', starting((context, io) => (context.x = io.exponential(1)))],
  [
    'item went straight to the receiver, past the carriers wire',
    stream(1, { network: { route: () => [{ via: 'wire', cost: 1 }] } }),
  ],
  [
    'every number of copies to "one at a time"',
    sendingTwice({ network: { duplicating: true, lossy: true }, properties: [counting] }),
  ],
  [
    'every number of copies to "one at a time"',
    stream(1, { explore: { faults: ['duplication'] }, properties: [counting] }),
  ],
  ['nothing to judge for "never"', stream(1, { properties: [monitor('never', () => false)] })],
  [
    'cross the boundary were not judged for "never"',
    stream(2, {
      explore: { boundary: (world) => heard(world).length < 2 },
      properties: [eventually('never', () => false)],
    }),
  ],
])('a pass says in its first line that it has limits, and then: %s (%#)', (limit, system) => {
  const outcome = search(system);
  expect(outcome).toMatchObject({ ok: true, limits: [expect.stringContaining(limit)] });
  expect(describeOutcome(outcome)).toMatch(/^system: ok, with limits \(.*\n\nLimits:\n/);
});

test('a pass without limits says no such thing', () => {
  const outcome = search(
    stream(2, { explore: { faults: ['slow'] }, properties: [always('any', (world) => !!world.inFlight)] }),
  );
  expect([outcome.limits, describeOutcome(outcome)]).toEqual([[], expect.stringMatching(/^system: ok \(/)]);
});

test('a property that was not judged leaves the check incomplete', async () => {
  const { status, stdout } = await swapmeet([
    'check',
    'two-phase-commit',
    '--exhaustive',
    '--symmetry',
    '--liveness',
  ]);
  expect([status, stdout]).toEqual([
    3,
    expect.stringMatching(/^two-phase-commit: incomplete, 1 property not judged/),
  ]);
});

test('so does one that fails only on a set, and the others are still judged', () => {
  const both = always(
    'both are on their way',
    (world) => world.inFlight.length >= 2 || heard(world).length > 0,
  );
  const system = { ...sendingTwice({ network: { duplicating: true } }), properties: [both] };
  system.actors.b = reactor({ heard: [] }, { item: (context) => (context.heard = [1]) });
  expect(search(system)).toMatchObject({ ok: false, complete: false, unjudged: ['both are on their way'] });
  expect(search(system).failure).toBeUndefined();
  const deaf = always('deaf', (world) => heard(world).length === 0);
  expect(search({ ...system, properties: [both, deaf] }).failure.property).toBe('deaf');
});

test('0 and -0 are two states', () => {
  const system = starting((context, io) => (context.x = io.choose(2) === 0 ? 0 : -0));
  const positive = always('positive', (world) => 1 / contextOf(world, 'a').x > 0);
  expect(search({ ...system, properties: [positive] }).failure.property).toBe('positive');
});

describe('a network that duplicates and does not lose', () => {
  const network = { duplicating: true };

  test.each([2, 5])('delivers all of %i equal messages before a patient timer', (count) => {
    const a = reactor(
      {},
      { start: (_, io) => Array.from({ length: count }, () => io.send('b', { type: 'item' })) },
    );
    const b = reactor(
      { n: 0, fired: false },
      {
        start: (_, io) => io.after(1, { type: 'look' }, { patient: true }),
        item: (context) => (context.n = Math.min(count + 1, context.n + 1)),
        look: (context) => (context.fired = true),
      },
    );
    const atLeast = (least) =>
      always('all came', (world) => !contextOf(world, 'b').fired || contextOf(world, 'b').n >= least);
    expect(search({ actors: { a, b }, network, properties: [atLeast(count)] }).ok).toBe(true);
    const { counterexample } = search({ actors: { a, b }, network, properties: [atLeast(count + 1)] });
    expect(counterexample.moves.map(({ kind }) => kind)).toEqual([
      'next',
      ...Array(count + 1).fill('deliver'),
    ]);
  });

  test('takes a fault for each of them that is lost', () => {
    const system = (maxFaults) => ({
      actors: { a: twice, b: reactor({ heard: [] }, { item: (context) => (context.heard = [1]) }) },
      network,
      explore: { faults: ['loss'], maxFaults },
      properties: [eventually('one comes', (world) => heard(world).length > 0)],
    });
    expect([search(system(1)).ok, search(system(2)).ok]).toEqual([true, false]);
  });

  test('is still searched to its end when a retry piles up copies', () => {
    const answered = alwaysEventually('answered', (world) => world.actor('client').done);
    const { actors } = request({ patient: false });
    const watchdog = reactor({}, { start: (_, io) => io.after(1, { type: 'finish' }, { patient: true }) });
    const outcome = search({ actors: { ...actors, watchdog }, network, properties: [answered] });
    expect(outcome).toMatchObject({ ok: true, limits: [expect.stringContaining('pile up')] });
  });

  test('does not take a rally for a deadlock', () => {
    const ball = (_, io) => io.send(io.self === 'a' ? 'b' : 'a', { type: 'ball' });
    const actors = { a: reactor({}, { start: ball, ball }), b: reactor({}, { ball }, { awaited: true }) };
    expect(search({ actors, network }).failure).toBeUndefined();
    expect(
      search({ actors: { ...actors, a: reactor({}, { start: ball, ball() {} }) }, network }).failure.kind,
    ).toBe('deadlock');
  });
});
