import { describe, expect, it } from 'vitest';
import {
  addOriginal,
  coldestOriginal,
  emptyNormalCache,
  inactiveIsShort,
  markAccessed,
  originalOf,
  refillInactive,
} from '../../../actors/numa/normal-cache.ts';
import { oldestFirst } from '../../../actors/numa/queue.ts';
import {
  addReplica,
  coldestReplica,
  decay,
  emptyReplicaCache,
  hitReplica,
  promiseReplica,
  removeReplica,
} from '../../../actors/numa/replica-cache.ts';

describe('the normal cache', () => {
  const cacheAfter = (...uses: number[]) => {
    const cache = emptyNormalCache();
    for (const block of uses) {
      if (!cache.pages.has(block)) addOriginal(cache, block, 0, 2);
      markAccessed(cache, block);
    }
    return cache;
  };

  it('activates a page on its second use, and reclaims inactive pages first', () => {
    const cache = cacheAfter(1, 2, 3, 1);
    expect([...oldestFirst(cache.active, cache.pages)]).toEqual([1]);
    expect([...oldestFirst(cache.inactive, cache.pages)]).toEqual([2, 3]);
    expect(coldestOriginal(cache)).toBe(2);
  });

  it('passes over locked pages', () => {
    const cache = cacheAfter(1, 2, 1);
    originalOf(cache, 2).lock = 'copying';
    expect(coldestOriginal(cache)).toBe(1);
  });

  it('refills a short inactive list with the oldest active pages', () => {
    const cache = cacheAfter(1, 2, 3, 2, 3, 1);
    expect(inactiveIsShort(cache)).toBe(true);
    refillInactive(cache);
    expect([...oldestFirst(cache.inactive, cache.pages)]).toEqual([2]);
    expect(inactiveIsShort(cache)).toBe(false);
  });
});

describe('the replica cache', () => {
  const cacheWith = (...frequencies: number[]) => {
    const cache = emptyReplicaCache();
    frequencies.forEach((frequency, block) => {
      addReplica(cache, block, 0);
      for (let hits = 1; hits < frequency; hits++) hitReplica(cache, block);
    });
    return cache;
  };
  const queues = (cache: ReturnType<typeof cacheWith>) =>
    cache.queues.map((queue) => [...oldestFirst(queue, cache.pages)]);

  it('keeps frequencies 2^i to 2^(i+1) - 1 in queue i, of eight', () => {
    expect(queues(cacheWith(1, 2, 3, 4, 7, 8, 127, 128, 999))).toEqual([
      [0],
      [1, 2],
      [3, 4],
      [5],
      [],
      [],
      [6],
      [7, 8],
    ]);
  });

  it('gives up the least recently used replica of the lowest queue', () => {
    const cache = cacheWith(4, 2, 2, 1);
    hitReplica(cache, 1);
    const order = [];
    for (let block; (block = coldestReplica(cache)) !== undefined; removeReplica(cache, block))
      order.push(block);
    expect(order).toEqual([3, 2, 1, 0]);
  });

  it('decays each frequency by one, down to one', () => {
    const cache = cacheWith(1, 2, 3, 4);
    decay(cache);
    expect([...cache.pages.values()].map(({ frequency }) => frequency)).toEqual([1, 1, 2, 3]);
    expect(queues(cache).slice(0, 3)).toEqual([[0, 1], [2, 3], []]);
  });

  it('never gives up a promised replica', () => {
    const cache = cacheWith(1);
    promiseReplica(cache, 0);
    hitReplica(cache, 0);
    expect(coldestReplica(cache)).toBeUndefined();
  });
});
