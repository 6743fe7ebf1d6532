import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { orderMonitor } from '../../../src/check/linearizability/linearizable.ts';
import { checkHistory } from '../../../src/index.ts';
import { bruteForce, hear, kinds, picker, record, smallHistories } from './histories.ts';

const numRuns = Number(process.env.SWAPMEET_CASES ?? 120);
const seed = Number(process.env.SWAPMEET_SEED ?? 1);

describe.each(Object.entries(kinds))('a %s', (_name, [model, callOf]) => {
  // With so few ways allowed, the log takes over at once, or midway.
  const monitors = [0, 2, 5, 100].map((mostWays) => orderMonitor('in order', model, mostWays));

  test('gets the verdict of a brute force, and a real witness', () => {
    const verdicts = new Set();
    fc.assert(
      fc.property(smallHistories(model, callOf), (events) => {
        const { linearizable, operations, sufficient } = checkHistory(model, events);
        verdicts.add(linearizable);
        expect(linearizable).toBe(bruteForce(model, events));
        const first = linearizable
          ? undefined
          : events.findIndex((_, at) => !bruteForce(model, events.slice(0, at + 1)));
        for (const monitor of monitors) expect(hear(monitor, events, true).at).toBe(first);
        if (linearizable) return;
        expect(sufficient).toBe(true);
        const isLeftOut = (from) => !operations.some(({ invokedAt }) => invokedAt === from);
        expect(bruteForce(model, events, isLeftOut)).toBe(false);
      }),
      { numRuns, seed },
    );
    expect(verdicts.size).toBe(2);
  }, 600_000);

  test('gets the same verdict from the monitor and from checkHistory on longer histories', () => {
    for (let run = 0; run < numRuns / 20; run++) {
      const lies = run % 2 ? 15 : 0;
      const events = record(model, callOf, picker(seed * 1e6 + run), {
        operations: 24,
        processes: 3,
        unsure: 15,
        lies,
      });
      const { linearizable } = checkHistory(model, events);
      if (!lies) expect(linearizable).toBe(true);
      const failures = new Set(monitors.map((monitor) => hear(monitor, events).at));
      expect([...failures]).toEqual([linearizable ? undefined : expect.any(Number)]);
    }
  }, 600_000);
});
