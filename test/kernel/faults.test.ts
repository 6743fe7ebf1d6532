import { expect, test } from 'vitest';
import { actor, parseFault, simulate } from '../../src/index.ts';
import { describeFault } from '../../src/kernel/fault-text.ts';
import { listener, reacting, talker } from './machines.ts';

const at = (timeline) => timeline.map(([atMicros, text]) => ({ atMicros, fault: parseFault(text) }));

/** a sends at 0, 10, 20 and 30, and each note takes 5 µs. */
function heard(timeline, { count = 4, ...options } = {}) {
  const actors = { a: actor(talker('b', count)), b: actor(listener, options) };
  return simulate({ actors, network: { latencyMicros: 5 }, timeline: at(timeline) }).world.actor('b').context
    .heard;
}
const numbers = (...args) => heard(...args).map(([n]) => n);

test('a partition loses what is in flight and what is sent, until its repair', () => {
  expect(
    numbers([
      [12, 'partition a b'],
      [22, 'repair'],
    ]),
  ).toEqual([0, 3]);
});

test('a one-way partition cuts one direction', () => {
  expect(numbers([[1, 'partition b -> a']])).toEqual([0, 1, 2, 3]);
  expect(numbers([[1, 'partition a -> b']])).toEqual([]);
});

test('a hold keeps messages, in order, until their release', () => {
  expect(
    heard([
      [1, 'hold a b'],
      [28, 'release'],
    ]),
  ).toEqual([
    [0, 28],
    [1, 28],
    [2, 28],
    [3, 35],
  ]);
});

test('messages can be delayed, reordered, lost and duplicated', () => {
  expect(
    heard([
      [1, 'delay 100us'],
      [11, 'delay 0'],
    ]),
  ).toEqual([
    [0, 5],
    [2, 25],
    [3, 35],
    [1, 115],
  ]);
  expect(numbers([[1, 'loss 1']])).toEqual([0]);
  expect(numbers([[11, 'duplication 1']])).toEqual([0, 1, 2, 2, 3, 3]);
  const shuffled = numbers([[1, 'reorder 1ms']], { count: 20 });
  expect(shuffled.toSorted((a, b) => a - b)).toEqual([...Array(20).keys()]);
  expect(shuffled).not.toEqual([...Array(20).keys()]);
});

test('a slow actor has longer timers', () => {
  expect(heard([[1, 'slow a 3']]).map(([, time]) => time)).toEqual([5, 15, 45, 75]);
});

test('a crash loses volatile state and timers, and spares what is on the network', () => {
  expect(
    numbers([
      [12, 'crash b'],
      [22, 'restart b'],
    ]),
  ).toEqual([2, 3]);
  expect(numbers([[12, 'crash a']])).toEqual([0, 1]);
});

test('what `recover` keeps outlives a crash', () => {
  const counting = reacting(
    (context, event) => void (event.type === 'note' && (context.durable++, context.volatile++)),
    ({ input }) => ({ durable: input, volatile: 0 }),
  );
  const actors = {
    a: actor(talker('b', 4)),
    b: actor(counting, { input: 0, recover: ({ durable }) => durable }),
  };
  const { world } = simulate({
    actors,
    timeline: at([
      [12, 'crash b'],
      [22, 'restart b'],
    ]),
  });
  expect(world.actor('b').context).toEqual({ durable: 3, volatile: 1 });
});

test('an offline host starts when it joins', () => {
  const actors = { a: actor(talker('b', 1)), b: actor(listener) };
  const { world } = simulate({ actors, offline: ['a'], timeline: at([[40, 'join a']]) });
  expect(world.actor('b').context.heard).toEqual([[0, 40]]);
});

test.each([
  ['crash z', /no host "z"; the hosts are a, b/],
  ['loss 2', /probability is 0 to 1/],
  ['slow b 0', /factor must be above 0/],
  ['carsh b', /declares only note, tick/],
  ['crash', /cannot read the fault/],
])('%s is refused before the run', (text, message) => {
  expect(() => heard([[1e9, text]])).toThrow(message);
});

test.each([
  'crash a',
  'partition a,b -> c',
  'repair',
  'delay 2ms',
  'slow a/disk 4',
  'note b n=3 text="a\\u0020b" id="7"',
])('%s reads back as it is written', (text) =>
  expect(parseFault(describeFault(parseFault(text)))).toEqual(parseFault(text)),
);

test.each(
  [new Set([1]), new Map([['a b', Infinity]]), -Infinity, ['$set', 1], 'no\u00a0break', '7'].map((what) => [
    what,
  ]),
)('a command that holds %o reads back the same', (what) => {
  const fault = { kind: 'send', to: 'a', event: { type: 'poke', what } };
  expect(parseFault(describeFault(fault))).toEqual(fault);
});

test('a misspelt kind of fault is refused, and not taken for another', () => {
  const timeline = [{ atMicros: 1, fault: { kind: 'crahs', host: 'a' } }];
  expect(() => simulate({ actors: { a: actor(listener) }, timeline })).toThrow(
    '"crahs", which is none of crash',
  );
});
