import { setup } from 'xstate';
import { describe, expect, test } from 'vitest';
import { actor, check, describeOutcome, linearizable, mapModel, recipes } from '../../../src/index.ts';
import { registerModel, simulate, Simulation } from '../../../src/index.ts';
import { hear, picker, record } from './histories.ts';
import { cas, read, store, write } from './store.ts';

const name = 'the store is a register';
const register = registerModel();
const { action } = recipes();
const noting = (...notes) => action((_context, _event, io) => notes.forEach((note) => io.note(note)));
const noter = (...notes) => ({
  actors: { a: actor(setup({ actions: { note: noting(...notes) } }).createMachine({ entry: 'note' })) },
  properties: [linearizable(name, register)],
});
const crashing = (...hosts) => ({ faults: ['crash', 'restart'], hosts });

describe.each([false, true])('a check (exhaustive: %s)', (exhaustive) => {
  const checked = (system) => check(system, exhaustive ? { exhaustive } : { runs: 300 });

  test('passes a sound store, through timeouts, resends and crashes of a client', () => {
    const system = store([[write(1), read], [read]], { explore: crashing('c0') });
    expect(checked(system)).toMatchObject({ ok: true, warnings: [] });
    expect(checked(store([[cas(null, 1), read]], { options: { attempts: 2 } })).ok).toBe(true);
  });

  test.each([
    ['backup reads', [[write(1), read], [read]], {}],
    ['repeats', [[cas(null, 1)]], { options: { attempts: 2 } }],
    ['forgets', [[write(1), read]], { explore: crashing('primary') }],
  ])('fails a store with the flaw "%s"', (flaw, scripts, rest) => {
    const { failure } = check(store(scripts, { flaw, ...rest }), { exhaustive });
    expect(failure.property).toBe(name);
    expect(failure.reason).toMatch(/^no order explains .* whatever the others returned:\n {2}c0: /);
  });

  test('is no pass if no operation returns, whatever else is noted', () => {
    const outcome = checked(noter({ type: 'other' }, { type: 'invoke', call: read }));
    expect(outcome.ok).toBe(false);
    expect(describeOutcome(outcome)).toContain(`Never reached:\n  an operation returns, for "${name}"`);
  });
});

test('a timed run passes a sound store, and stops at a stale read', () => {
  const scripts = [0, 1, 2].map((c) =>
    Array.from({ length: 300 }, (_, n) => (n % 2 ? read : write(3 * n + c))),
  );
  const timeline = [{ atMicros: 0, fault: { kind: 'reorder', micros: 3000 } }];
  const options = { timeoutMicros: 6000, pauseMicros: 10 };
  const { metrics } = simulate(store(scripts, { timeline, options }));
  expect(metrics.total('operationsUnknown')).toBeGreaterThan(10);
  expect(metrics.total('operationsOk') + metrics.total('operationsUnknown')).toBe(900);
  expect(() =>
    simulate(
      store([...scripts, ...Array(4).fill(Array(300).fill(read))], {
        timeline,
        options,
        flaw: 'backup reads',
      }),
    ),
  ).toThrow('no order explains');
});

test('a checkpoint keeps what the property knows, and what explains a failure', () => {
  const simulation = new Simulation(store([[write(1), read]], { flaw: 'forgets' }));
  const next = () => simulation.step({ kind: 'next' });
  simulation.step({ kind: 'next' });
  while (simulation.world.actor('c0').state !== 'waiting') next();
  const checkpoint = simulation.checkpoint();
  for (let round = 0; round < 2; round++) {
    while (simulation.world.actor('c0').state !== 'pausing') next();
    for (const kind of ['crash', 'restart'])
      simulation.step({ kind: 'fault', fault: { kind, host: 'primary' } });
    expect(() => simulation.run()).toThrow(/value: 1} → null \(events 0 to 1\)\n.* → null \(events 2 to 3\)/);
    checkpoint.restore();
  }
});

test('clients that loop for ever have a finite search, with or without symmetry', () => {
  const { states } = check(looping(), { exhaustive: true, maxStates: 5000 });
  expect(check(looping(), { exhaustive: true, symmetry: true })).toMatchObject({ ok: true, complete: true });
  expect(states).toBeLessThan(100);

  function looping() {
    const actions = {
      begin: action((_context, _event, io) =>
        io.note({ type: 'invoke', call: { type: 'put', key: io.self, value: 1 } }),
      ),
      end: noting({ type: 'ok', result: null }),
    };
    const machine = setup({ actions }).createMachine({
      initial: 'idle',
      states: {
        idle: { on: { go: { target: 'busy', actions: 'begin' } } },
        busy: { on: { go: { target: 'idle', actions: 'end' } } },
      },
    });
    const looper = actor(machine, { spontaneous: [{ type: 'go' }] });
    return {
      actors: { a: looper, b: looper },
      properties: [linearizable(name, mapModel())],
      explore: { symmetry: [['a', 'b']] },
    };
  }
});

test('an actor may have several operations open, and may not close what is not open', () => {
  const opened = [1, 2].map((process) => ({
    type: 'invoke',
    process,
    call: process === 1 ? write(1) : read,
  }));
  expect(check(noter(...opened, { type: 'ok', process: 2, result: 1 }), { runs: 1 }).ok).toBe(true);
  expect(() => simulate(noter(...opened, { type: 'ok', result: 1 }))).toThrow(
    'a noted ok with no operation open',
  );
  expect(() => simulate(noter({ type: 'invoke' }))).toThrow('has no call');
});

test('an operation costs no more late in a long history than early', () => {
  const cost = (operations) => {
    let calls = 0;
    const model = { ...register, apply: (state, call) => (calls++, register.apply(state, call)) };
    const callOf = (n, index) => (n % 2 ? read : write(index));
    const events = record(register, callOf, picker(1), { operations, processes: 5, unsure: 30 });
    expect(hear(linearizable(name, model), events).reason).toBeUndefined();
    return calls / operations;
  };
  expect(cost(10_000)).toBeLessThan(2 * cost(1000));
});

test('a long quiet history is forgotten, and a failure after it is still explained', () => {
  const done = (call, result) => [
    { process: 0, type: 'invoke', call },
    { process: 0, type: 'ok', result },
  ];
  const events = Array.from({ length: 6000 }, (_, n) => done(write(n), null)).flat();
  const { reason } = hear(linearizable(name, register), [...events, ...done(read, 5998)]);
  expect(reason).toContain('value: 5999} → null (events 11998 to 11999)');
  expect(reason).toContain('Before event 10002 the state was 5000.');
});
