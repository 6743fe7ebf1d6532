import { describe, expect, test } from 'vitest';
import { checkHistory, InputError, lockModel, mapModel, registerModel } from '../../../src/index.ts';
import { hasPublicHistories, publicHistories } from '../../support/histories.ts';
import { kinds, picker, record } from './histories.ts';
import { cas, read, write } from './store.ts';

const register = registerModel();
const invoke = (process, call) => ({ process, type: 'invoke', call });
const done = (call, result = null, process = 'a') => [invoke(process, call), { process, type: 'ok', result }];
const ending = (type) => (call) => [invoke('a', call), { process: 'a', type }];
const [lost, failed] = [ending('info'), ending('fail')];
const holds = (model, ...parts) => checkHistory(model, parts.flat()).linearizable;
const range = (count) => Array.from({ length: count }, (_, index) => index);
const uniqueWrites = (n, index) => (n % 2 ? read : write(index));

test.skipIf(!hasPublicHistories)(
  'the public histories get their known verdicts, and short explanations',
  () => {
    const histories = publicHistories();
    expect(histories).toHaveLength(58);
    for (const { name, model, events, expected } of histories) {
      const { linearizable, operations = [] } = checkHistory(model, events);
      expect(linearizable, name).toBe(expected);
      expect(operations.length, name).toBeLessThan(9);
    }
  },
);

test('a call of unknown outcome takes effect once at most, at any time after it is made', () => {
  expect(holds(register, lost(write(1)), done(read), done(read, 1))).toBe(true);
  expect(holds(register, done(read, 1), lost(write(1)))).toBe(false);
  const twice = [done(read, 1), done(write(2)), done(read, 1)];
  expect(holds(register, lost(write(1)), ...twice)).toBe(false);
  expect(holds(register, lost(write(1)), lost(write(1)), ...twice)).toBe(true);
  expect(holds(register, lost(cas(2, 3)), lost(cas(1, 2)), lost(write(1)), done(read, 3))).toBe(true);
});

test('the stock models give the results that they promise', () => {
  expect(holds(registerModel([1]), done(cas([2], 3), false), done(cas([1], 3), true), done(read, 3))).toBe(
    true,
  );
  const [get, put, remove] = ['get', 'put', 'delete'].map((type) => (key) => ({ type, key, value: 7 }));
  expect(
    holds(mapModel(), done(put(1)), done(get('1')), done(get(1), 7), done(remove(1)), done(get(1))),
  ).toBe(true);
  const [acquire, release] = ['acquire', 'release'].map((type) => (owner) => ({ type, owner }));
  const held = [done(acquire(0), true), done(acquire(1), false), done(release(1), false)];
  expect(holds(lockModel(), ...held, done(release(0), true), done(acquire(1), true))).toBe(true);
  expect(holds(lockModel(), ...held, done(acquire(1), true))).toBe(false);
  expect(() => holds(register, done(get(1)))).toThrow('is no call of a register');
  expect(() => holds(mapModel(), done({ type: 'get', k: 'a' }))).toThrow('a map that has no key');
  expect(() => holds(lockModel(), done({ type: 'release' }, true))).toThrow('a lock that has no owner');
  const jepsen = [
    { process: 0, type: 'invoke', call: { type: 'read' } },
    { process: 0, type: 'ok', value: null },
  ];
  expect(() => checkHistory(register, jepsen)).toThrow('has a value, where a result belongs');
});

test.each([
  [{ a: 1, b: [2] }, { b: [2], a: 1 }, true],
  [new Set([1, 2]), new Set([2, 1]), true],
  [new Map([[{ a: 1 }, 2]]), new Map([[{ a: 1 }, 2]]), true],
  [NaN, NaN, true],
  [[1, 2], [2, 1], false],
  [new Map([[1, 2]]), new Map([[1, 3]]), false],
  [new Set([1]), new Set(['1']), false],
  [[undefined], [null], false],
  [undefined, null, false],
])('%o read as %o is %s', (written, seen, expected) => {
  expect(holds(register, done(write(written)), done(read, seen))).toBe(expected);
});

describe('an explanation', () => {
  test('has the write that was seen and the one that was missed, and nothing else', () => {
    const events = [write(0), write(1), write(2), write(3)].flatMap((call) => done(call));
    const verdict = checkHistory(register, [
      ...events,
      ...done(read, 3),
      ...done(read, 1, 'b'),
      ...done(read, 3),
    ]);
    expect(verdict.operations.map(({ invokedAt }) => invokedAt)).toEqual([2, 6, 8, 10]);
    expect(verdict.explanation).toContain('b: {type: "read"} → 1 (events 10 to 11)');
    expect(verdict.explanation).toContain('At event 11, b could only have got 3.');
  });

  test('shows a write that was seen though it failed', () => {
    const { operations } = checkHistory(register, [...failed(write(1)), ...done(read, 1)]);
    expect(operations.map(({ outcome }) => outcome)).toEqual(['fail', 'ok']);
  });

  test('does not blame a slow read whose write comes after the failure', () => {
    const [slow, seen] = done(read, 5, 'b');
    const { operations } = checkHistory(register, [
      slow,
      ...done(write(1)),
      ...done(read),
      ...done(write(5)),
      seen,
    ]);
    expect(operations.map(({ invokedAt }) => invokedAt)).toEqual([1, 3]);
  });
});

describe('at scale', () => {
  test('a stale read after 100,000 operations is found and explained', () => {
    const events = range(100_000).flatMap((index) => done(write(index)));
    const { operations, sufficient } = checkHistory(register, [...events, ...done(read, 5)]);
    expect(operations.map(({ call }) => call)).toEqual([write(5), write(99_999), read]);
    expect(sufficient).toBe(false);
  });

  test('ten processes and hundreds of unknown outcomes cost a few calls of the model each', () => {
    let calls = 0;
    const model = { initial: null, apply: (state, call) => (calls++, register.apply(state, call)) };
    const events = record(register, uniqueWrites, picker(1), { operations: 5000, processes: 10, unsure: 20 });
    expect(holds(model, events)).toBe(true);
    expect(calls).toBeLessThan(200 * 5000);
  });

  test('a failure does not try each set of a hundred lost calls', () => {
    expect(holds(register, ...range(100).map((index) => lost(write(index))), done(read, -1))).toBe(false);
    const events = record(register, kinds.register[1], picker(1), {
      operations: 400,
      processes: 4,
      unsure: 3,
    });
    expect(holds(register, events, done(read, -1))).toBe(false);
  });

  test('lost additions to a counter are not taken to be endless', () => {
    const counter = { initial: 0, apply: (state, n) => ({ state: state + n, result: n ? null : state }) };
    const additions = range(12).map((n) => lost(2 ** n));
    expect(holds(counter, ...additions, done(0, 4095))).toBe(true);
    expect(holds(counter, ...additions, done(0, 4096))).toBe(false);
  });

  test('a failure does not try each order of the members of a Set', () => {
    const pairs = range(14).flatMap((index) => {
      const [first, second] = [done(2 * index + 1), done(2 * index + 2, null, 'b')];
      return [first[0], second[0], first[1], second[1]];
    });
    expect(holds(kinds.set[0], pairs, done(0, new Set()))).toBe(false);
  });
});

test.each([
  [[{ process: 0, type: 'ok' }], /event 0 .* closes nothing/],
  [[invoke(0, read), invoke(0, read)], /event 1 .* has event 0 open/],
  [[invoke(0, read), { process: 0, type: 'return' }], /event 1 .* none of invoke, ok, fail, info/],
  [[{ type: 'invoke', call: read }], /event 0 .* as its process/],
  [[{ process: 0, type: 'invoke' }], /event 0 .* has no call/],
  [[invoke(0, read), null], /event 1 .* is not an object/],
  [done(read, new URL('a:b')), /event 1 .* instance of URL/],
  [undefined, /a list of events/],
])('the malformed history %j is refused', (events, message) => {
  expect(() => checkHistory(register, events)).toThrow(InputError);
  expect(() => checkHistory(register, events)).toThrow(message);
});

test.each([
  [{ apply: register.apply }, 'an initial state'],
  [{ initial: 0, apply: (state) => state }, 'must give { state, result }'],
  [{ initial: 0, apply: (state) => ({ state, value: 0 }) }, 'must give { state, result }'],
  [{ initial: new WeakMap(), apply: register.apply }, 'instance of WeakMap'],
])('the malformed model %o is refused', (model, message) => {
  expect(() => holds(model, done(read))).toThrow(message);
});
