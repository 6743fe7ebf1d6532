import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createMachine, raise } from 'xstate';
import { z } from 'zod';
import { link } from '../../actors/hardware/link.ts';
import {
  actor,
  always,
  assertHolds,
  check,
  defineScenario,
  eventually,
  faults,
  moveCommands,
  parseRun,
  replay,
  runSchedule,
  schedules,
  Simulation,
  type Effects,
  type System,
} from '../../src/index.ts';
import { contextOf, heard, reactor, request, stream } from './systems.ts';

const ordered = always('in order', (world) =>
  heard(world).every((n, at, all) => at === 0 || all[at - 1]! < n),
);

/** A register whose late write undoes four newer ones, amid clocks that tick and links that carry. */
const register = defineScenario({
  name: 'register',
  parameters: { writes: z.int().default(30), clocks: z.int().default(3) },
  generate: () =>
    fc.record({ writes: fc.integer({ min: 1, max: 40 }), clocks: fc.integer({ min: 0, max: 5 }) }),
  system({ writes, clocks }) {
    const tick = (_: unknown, io: { after(micros: number, event: { type: string }): void }) =>
      io.after(70, { type: 'tick' });
    const costs = { latencyMicros: 5, bytesPerMicro: 1, controllerMicrosPerByte: 0 };
    return {
      actors: {
        writer: reactor(
          { n: 0 },
          {
            start: (_, io) => io.send(io.self, { type: 'write' }),
            write(context, io) {
              io.send('store', { type: 'put', n: ++context.n });
              if (context.n < writes) io.after(100, { type: 'write' });
              else io.send(io.self, { type: 'finish' });
            },
          },
          { awaited: true },
        ),
        link: actor(link, { host: 'writer', input: costs }),
        store: reactor(
          { n: 0, lost: 0 },
          { put: (context, _, { n }) => Object.assign(context, { n, lost: context.n - n! }) },
        ),
        ...Object.fromEntries(
          Array.from({ length: clocks }, (_, n) => [`clock${n}`, reactor({}, { start: tick, tick })]),
        ),
      },
      network: { route: () => [{ via: 'link', cost: 10 }] },
      properties: [
        always(
          'under four writes are undone',
          (world) => contextOf<{ lost: number }>(world, 'store').lost < 4,
        ),
      ],
      explore: { faults: ['slow', 'delay', 'partition'], maxFaults: 3 },
    };
  },
});

test.each([1, 2])('shrinks a deep race to its settings and steps, from seed %i', (seed) => {
  const { counterexample } = check(register, { seed });
  expect(counterexample?.settings).toEqual({ writes: 5, clocks: 0 });
  // The start, four timers that write and two deliveries: the link has no part in it.
  expect(counterexample?.moves).toHaveLength(7);
});

test("keeps the user's settings, and repeats from its seed", () => {
  const options = { settings: { clocks: 2 }, seed: 5 };
  const outcome = check(register, options);
  expect(outcome.counterexample?.settings).toMatchObject({ clocks: 2 });
  expect(check(register, options)).toEqual(outcome);
});

test('fires every kind of fault, and ends them all before judging liveness', () => {
  const beat = (_: unknown, io: Parameters<Parameters<typeof reactor>[1][string]>[1]) => {
    io.send('b', { type: 'item', n: 1 });
    io.after(100, { type: 'beat' });
  };
  const kinds = ['partition', 'hold', 'delay', 'reorder', 'loss', 'duplication', 'slow'] as const;
  const system: System = {
    actors: { ...stream(0).actors, a: reactor({}, { start: beat, beat }) },
    properties: [eventually('hears 30', (world) => heard(world).length >= 30)],
    explore: { faults: kinds, maxFaults: 4 },
  };
  const { ok, faultsFired } = check(system, { runs: 60, maxSteps: 30 });
  expect(ok).toBe(true);
  expect(kinds.filter((kind) => !faultsFired[kind])).toEqual([]);
});

test('plays the timeline', () => {
  const timeline = [{ atMicros: 50, fault: { kind: 'crash', host: 'b' } }] as const;
  const { transcript } = check(
    stream(1, { timeline, properties: [always('up', (world) => world.actor('b').up)] }),
  );
  expect(transcript).toMatch(/50 µs {2}FAULT crash b/);
});

test('names the first step that differs when an actor keeps state outside its context', () => {
  let calls = 0;
  const b = reactor(
    { stamp: '' },
    { item: (context, _, { n }) => n === 2 && (context.stamp = `call ${calls++}`) },
  );
  const { failure } = check({ actors: { ...stream(3).actors, b }, network: { order: 'fifo' } });
  expect(failure).toMatchObject({
    kind: 'nondeterminism',
    reason: expect.stringMatching(/^step 2, in which b handles item,/),
  });
});

test('a scenario may say how many runs it needs', () => {
  const asking = (runs) => defineScenario({ name: 'few', runs, system: () => stream(1) });
  expect(check(asking(7)).runs).toBe(7);
  expect(check(asking(7), { runs: 9 }).runs).toBe(9);
  expect(() => check(asking(0))).toThrow(/runs must be a whole number of at least 1/);
});

test('a step that never ends is a failure, not a hang', () => {
  const again = (_: unknown, io: Effects) => io.send(io.self, { type: 'again' });
  const system = { actors: { a: reactor({}, { start: again, again }) } };
  const [schedule] = fc.sample(schedules(), { seed: 1, numRuns: 1 });
  expect(runSchedule(system, schedule!).failure?.reason).toMatch(/within the host of a never end/);
});

test.each([
  [
    'fast',
    { a: { always: { guard: () => true, target: 'b' } }, b: { always: { guard: () => true, target: 'a' } } },
  ],
  ['reference', { a: { entry: raise({ type: 'again' }), on: { again: { target: 'a', reenter: true } } } }],
])('transitions that never end are a failure too (%s)', (executor, states) => {
  const system = { actors: { a: { machine: createMachine({ initial: 'a', states }) } } };
  expect(() => new Simulation(system, { executor }).step()).toThrow(/its transitions never end/);
});

test('a saved deadlock is no deadlock once a spontaneous event can end it', () => {
  const system = request(undefined, { network: { lossy: true } });
  const client = { ...system.actors.client!, spontaneous: [{ type: 'timeout' }] };
  const mended = { ...system, actors: { ...system.actors, client } };
  expect(() => replay(mended, check(system).counterexample!)).toThrow(/no longer violate "no deadlock"/);
});

test('a campaign that runs out of time is incomplete', () => {
  expect(check(stream(1), { runs: 1e9, budgets: { seconds: 0.01 } })).toMatchObject({
    ok: false,
    complete: false,
    exhausted: 'time',
  });
});

test.each([
  { runs: 0 },
  { runs: 1.5 },
  { symmetry: true },
  { exhaustive: true, runs: 5 },
  { settings: { a: 1 } },
  { budgets: { seconds: NaN } },
])('refuses %j', (options) =>
  expect(() => check(stream(1), options)).toThrow(expect.objectContaining({ name: 'InputError' })),
);

test('assertHolds throws the message sequence, and hands over the file', () => {
  let saved = '';
  const failing = () => assertHolds(stream(2, { properties: [ordered] }), { save: (text) => (saved = text) });
  expect(failing).toThrow(/1 {2}a → b: item n=2\n +2 {2}a → b: item n=1\n\n"in order" is violated/);
  expect(parseRun(saved).moves).toHaveLength(3);
  expect(assertHolds(stream(1, { properties: [ordered] }), { runs: 5 }).runs).toBe(5);
});

test('schedules shrink towards the order of time in a property of your own', () => {
  const system = stream(3, { properties: [ordered] });
  const { counterexample } = fc.check(
    fc.property(schedules(), (schedule) => !runSchedule(system, schedule).failure),
    { seed: 1 },
  );
  expect(counterexample?.[0]).toMatchObject({ faults: [], choices: [], steps: 8 });
  const orderly = { ...counterexample![0], picks: [], starved: [], disorder: 0 };
  expect(heard(runSchedule(system, orderly).simulation.world)).toEqual([1, 2, 3]);
});

test('faults are drawn from what the system allows', () => {
  const drawn = fc.sample(faults(stream(1, { explore: { faults: ['crash', 'partition'], hosts: ['b'] } })), {
    seed: 1,
    numRuns: 100,
  });
  expect(drawn).toContainEqual({ kind: 'partition', from: ['b'], to: ['a'], oneWay: true });
  expect(new Set(drawn.map((fault) => ('host' in fault ? fault.host : fault.kind)))).toEqual(
    new Set(['b', 'partition']),
  );
  expect(() => faults(stream(1))).toThrow(/allows no fault/);
});

test('model-based commands find and shrink a violation', () => {
  const commandsOn = (system: System) =>
    fc.check(
      fc.property(fc.commands(moveCommands()), (commands) =>
        fc.modelRun(() => ({ model: {}, real: new Simulation(system) }), commands),
      ),
      { seed: 1 },
    );
  expect(String(commandsOn(stream(2, { properties: [ordered] })).counterexample)).toMatch(
    /^deliver item to b,deliver item to b \//,
  );
  expect(
    commandsOn(stream(2, { properties: [ordered], network: { order: 'fifo', lossy: true } })).failed,
  ).toBe(false);
});

test('a counterexample shows only the regions that moved, and spells out control characters', () => {
  const lamp = createMachine({
    type: 'parallel',
    states: {
      bulb: { initial: 'off', states: { off: { on: { flick: 'on' } }, on: {} } },
      shade: { initial: 'up', states: { up: {} } },
    },
  });
  const { transcript } = check({
    actors: { lamp: actor(lamp, { spontaneous: [{ type: 'flick', by: '\x1b[2J' }] }) },
    properties: [always('dark', (world) => world.actor('lamp').matches({ bulb: 'off' }))],
  });
  expect(transcript).toContain('lamp: flick by=\\u001b[2J  [off → on]');
});
