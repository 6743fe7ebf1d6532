import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Feed } from '../../src/kernel/feed.ts';

function counting(length: number) {
  const source = {
    passes: 0,
    *[Symbol.iterator]() {
      source.passes++;
      for (let item = 0; item < length; item++) yield item;
    },
  };
  return source;
}

test('a feed that remembers gives the right item from any position', () => {
  fc.assert(
    fc.property(
      fc.nat(5),
      fc.integer({ min: 1, max: 8 }),
      fc.array(fc.tuple(fc.nat(30), fc.nat(12))),
      (early, room, visits) => {
        const feed = new Feed(counting(30));
        for (let read = 0; read < early; read++) feed.read();
        feed.remember(room);
        for (const [from, count] of visits) {
          feed.position = from;
          for (let item = from; item < from + count; item++)
            expect(feed.read()).toBe(item < 30 ? item : undefined);
        }
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test('it reopens its stream only to go back further than it remembers', () => {
  const source = counting(100);
  const feed = new Feed(source);
  feed.remember(10);
  while (feed.position < 50) feed.read();
  feed.position = 40;
  expect([feed.read(), source.passes]).toEqual([40, 1]);
  feed.position = 39;
  expect([feed.read(), source.passes]).toEqual([39, 2]);
});
