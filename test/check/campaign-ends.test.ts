import fc from 'fast-check';
import { expect, test, onTestFinished } from 'vitest';
import { z } from 'zod';
import { always, check, defineScenario, describeOutcome, eventually, sometimes } from '../../src/index.ts';
import { heard, stream } from './systems.ts';

/** A clock that only the building of a run's system moves, by 10 ms. */
function slow(system: (seed: number, millis: number) => ReturnType<typeof stream>) {
  let millis = 0;
  const { now } = performance;
  performance.now = () => millis;
  onTestFinished(() => void (performance.now = now));
  return defineScenario({ name: 'slow', system: (_, seed) => system(seed, (millis += 10)) });
}

test('a budget of time alone is used up, and the number of runs repeats the outcome', () => {
  const scenario = slow(() => stream(1));
  const outcome = check(scenario, { budgets: { seconds: 11 } });
  expect(outcome.ok).toBe(true);
  expect(outcome.runs).toBeGreaterThan(1000);
  expect(check(scenario, { runs: outcome.runs })).toEqual(outcome);
  expect(check(scenario, { budgets: { seconds: 0.2 } }).runs).toBeLessThan(20);
});

test('it is no pass without a run, or without its cases', () => {
  expect(check(stream(1), { budgets: { seconds: 1e-12 } })).toMatchObject({ ok: false, exhausted: 'time' });
  const unreachable = slow(() => stream(1, { properties: [sometimes('never', () => false)] }));
  expect(check(unreachable, { budgets: { seconds: 1 } }).ok).toBe(false);
});

test('a failure is shrunk although the time is up', () => {
  const late = always('9 is not heard', (world) => !heard(world).includes(9));
  const scenario = slow(() => stream(9, { properties: [late] }));
  expect(check(scenario, { budgets: { seconds: 0.001 } }).counterexample?.moves).toHaveLength(2);
});

test.each([
  [2, false],
  [30, true],
])('with %i runs in 100 that get past their first step, ok is %s', (percent, ok) => {
  const scenario = defineScenario({
    name: 'narrow',
    parameters: { draw: z.int().default(0) },
    generate: () => fc.record({ draw: fc.nat(99) }),
    system: ({ draw }) =>
      stream(9, { explore: { boundary: (world) => heard(world).length < (draw < percent ? 8 : 1) } }),
  });
  const outcome = check(scenario, { runs: 600 });
  expect([outcome.ok, outcome.complete, outcome.cutShort === undefined]).toEqual([ok, ok, ok]);
});

test('a campaign names its limit if the boundary keeps every run from being judged for liveness', () => {
  const outcomeOf = (count) =>
    check(
      stream(9, {
        properties: [eventually('enough', (world) => heard(world).length >= count)],
        explore: { boundary: (world) => heard(world).length < 7 },
      }),
      { runs: 20 },
    );
  expect(describeOutcome(outcomeOf(5))).toContain('ok (20 runs');
  expect(describeOutcome(outcomeOf(8))).toMatch(/ok, with limits[^]*judged for "enough"/);
});
