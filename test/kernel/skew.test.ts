import { expect, test } from 'vitest';
import { setup } from 'xstate';
import { cpu } from '../../actors/hardware/index.ts';
import { gmsScenario } from '../../specs/gms/index.ts';
import {
  actor,
  always,
  check,
  formatRun,
  parseFault,
  parseRun,
  recipes,
  replay,
  Simulation,
  systemOf,
} from '../../src/index.ts';
import { describeFault } from '../../src/kernel/fault-text.ts';

const { action, guard } = recipes();

const reader = setup({
  actions: { read: action((context, _event, io) => void context.read.push([io.now, io.elapsed])) },
}).createMachine({
  context: { read: [] },
  on: { look: { actions: 'read' } },
});
const at = (atMicros, text) => ({ atMicros, fault: parseFault(text) });

test("a skew shifts one host's clock, outlasts a crash, and ends at 0", () => {
  const timeline = [
    ...[at(10, 'skew a -3us'), at(20, 'crash a'), at(20, 'restart a'), at(30, 'look a'), at(30, 'look b')],
    ...[at(40, 'skew a 0'), at(50, 'look a')],
  ];
  const { world } = new Simulation({ actors: { a: actor(reader), b: actor(reader) }, timeline }).run();
  expect(world.actor('a').context.read).toEqual([
    [27, 30],
    [50, 50],
  ]);
  expect(world.actor('b').context.read).toEqual([[30, 30]]);
});

test('a checkpoint restores a clock', () => {
  const simulation = new Simulation({ actors: { a: actor(reader) } }).advance(1);
  const before = simulation.checkpoint();
  simulation.step({ kind: 'fault', fault: parseFault('skew a 1s') });
  before.restore();
  simulation.step({ kind: 'fault', fault: parseFault('look a') });
  expect(simulation.world.actor('a').context.read).toEqual([[0, 0]]);
});

test('hardware keeps the true time', () => {
  const job = setup({
    actions: { ask: action((_context, _event, io) => io.send('cpu', { type: 'compute', micros: 100 })) },
  }).createMachine({ entry: 'ask', on: { '*': {} } });
  const actors = { cpu: actor(cpu, { host: 'h' }), job: actor(job, { host: 'h' }) };
  const endOf = (timeline) =>
    new Simulation({
      actors,
      timeline: [...timeline, at(50, 'carry cpu packet=-1 cost=1e9')],
      durationMicros: 60,
    })
      .run()
      .world.actor('cpu').context;
  expect(endOf([at(10, 'skew h 30us')]).job.remainingMicros).toBe(50);
});

test('its text reads back, and an event of the same name is still sent', () => {
  for (const offsetMicros of [-5000, 0, 0.5]) {
    const fault = { kind: 'skew', host: 'a', offsetMicros };
    expect(parseFault(describeFault(fault))).toEqual(fault);
  }
  expect(parseFault('skew a +2ms')).toMatchObject({ offsetMicros: 2000 });
  expect(parseFault('skew a by=3')).toEqual({ kind: 'send', to: 'a', event: { type: 'skew', by: 3 } });
  expect(() => parseFault('skew a 5')).toThrow('not a duration');
  expect(() => new Simulation({ actors: { a: actor(reader) }, timeline: [at(0, 'skew z 1s')] })).toThrow(
    '"z"',
  );
  expect(() => systemOf(gmsScenario(), { timeline: [{ at: '1s', do: 'skew n0 1s' }] })).toThrow(
    'would falsify',
  );
});

/** Each host may act within its own turn of 10 ms, less a margin at both ends, and by its own clock. */
function turns(marginMicros, explore) {
  const machine = setup({
    guards: { goesOn: guard(({ ticks }) => ticks < 40) },
    actions: {
      tick: action((context, _event, io) => {
        const into = io.now - context.start;
        if (into >= marginMicros && into < 10_000 - marginMicros) context.acted.push(io.elapsed);
        context.ticks++;
        io.after(500, { type: 'tick' });
      }),
    },
  }).createMachine({
    context: ({ input }) => ({ start: input, ticks: 0, acted: [] }),
    entry: 'tick',
    on: { tick: { guard: 'goesOn', actions: 'tick' } },
  });
  const inTurn = always('each acts in its turn', (world) =>
    world
      .all(machine)
      .every(({ context: { start, acted } }) =>
        acted.every((time) => time >= start && time < start + 10_000),
      ),
  );
  return {
    actors: { a: actor(machine, { input: 0 }), b: actor(machine, { input: 10_000 }) },
    properties: [inTurn],
    explore,
  };
}

test('the checker skews clocks up to the bound, and no further', () => {
  const skewed = { faults: ['skew'], maxSkewMicros: 2000 };
  const options = { runs: 200 };
  expect(check(turns(0, {}), options).ok).toBe(true);
  const safe = check(turns(2000, skewed), options);
  expect(safe.ok).toBe(true);
  expect(safe.faultsFired.skew).toBeGreaterThan(0);
  const { counterexample, transcript } = check(turns(1000, skewed), options);
  expect(transcript).toMatch(/FAULT skew [ab] -?2000us/);
  expect(replay(turns(1000, skewed), parseRun(formatRun(counterexample))).violation.property).toBe(
    'each acts in its turn',
  );
  expect(check(turns(2000, { faults: ['skew'] }), options).ok).toBe(false);
  expect(check(turns(2000, skewed), { exhaustive: true }).limits).toContain(
    'Not injected: skew, since the search has no time.',
  );
  expect(() => check(turns(0, { ...skewed, maxSkewMicros: '2ms' }))).toThrow(
    'maxSkewMicros must be a number',
  );
});
