import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { catalog } from '../../specs/catalog.ts';
import { gmsSpec } from '../../specs/gms/index.ts';
import {
  always,
  check,
  defineScenario,
  describeOutcome,
  formatRun,
  parseRun,
  replay,
  sometimes,
} from '../../src/index.ts';
import { heard, stream } from './systems.ts';

const streams = (most: number, rest: (count: number) => object = () => ({})) =>
  defineScenario({
    name: 'streams',
    parameters: { count: z.int().default(1), padding: z.array(z.int()).default([]) },
    system: ({ count }) => stream(count, rest(count)),
    generate: () => fc.record({ count: fc.integer({ min: 1, max: most }) }),
  });
const counts = ({ searches }) => searches.map(({ settings }) => settings.count).sort();
const survey = (scenario, runs, options = {}) => check(scenario, { exhaustive: true, runs, ...options });

test('searches each distinct setting once, and adds up the work', () => {
  const outcome = survey(streams(4), 9);
  expect(counts(outcome)).toEqual([1, 2, 3, 4]);
  expect(outcome).toMatchObject({ ok: true, runs: 4, completed: 4, states: 2 + 5 + 16 + 65 });
  expect(describeOutcome(outcome)).toMatch(/4 of 4 settings completed[^]*only 4 distinct/);
});

test('makes small settings of large draws, the same for a seed', () => {
  const large = {
    ...streams(1),
    generate: () =>
      fc.record({
        padding: fc.array(fc.nat(1000), { maxLength: 50, size: 'max' }),
        count: fc.integer({ min: 1, max: 500 }),
      }),
  };
  const outcome = survey(large, 6);
  expect(outcome).toMatchObject({ ok: true, completed: 6 });
  expect(survey(large, 6)).toEqual(outcome);
});

test("the user's settings win, and a scenario that draws nothing is searched once", () => {
  expect(counts(survey(streams(4), 9, { settings: { count: 3 } }))).toEqual([3]);
  expect(survey({ ...streams(4), generate: undefined }, 9)).toMatchObject({ ok: true, runs: 1 });
});

test('a case need only be reached in one setting', () => {
  const hears = (wanted) => () => ({
    properties: [sometimes('enough', (world) => heard(world).length === wanted)],
  });
  expect(survey(streams(3, hears(3)), 3).ok).toBe(true);
  expect(survey(streams(3, hears(4)), 3)).toMatchObject({ ok: false, complete: true });
});

test('is no pass if a search is cut off, or has nothing within the boundary', () => {
  expect(survey(streams(4), 4, { budgets: { states: 20 } })).toMatchObject({
    ok: false,
    completed: 3,
    exhausted: 'states',
  });
  expect(survey(streams(4), 4, { budgets: { seconds: 1e-9 } })).toMatchObject({
    ok: false,
    exhausted: 'time',
  });
  const outside = streams(3, () => ({ explore: { boundary: () => false } }));
  expect(survey(outside, 3)).toMatchObject({ ok: false, complete: false, cutShort: 3 });
});

test('a failure outranks an unfinished search, and replays with its settings', () => {
  const scenario = streams(6, (count) => ({
    properties: [always('not six', (world) => count < 6 || heard(world).length === 0)],
  }));
  const outcome = survey(scenario, 6, { budgets: { states: 4 } });
  expect(outcome.searches.some(({ exhausted }) => exhausted)).toBe(true);
  expect(describeOutcome(outcome)).toMatch(/^streams: FAILED[^]*Settings: {"count":6}/);
  expect(replay(scenario, parseRun(formatRun(outcome.counterexample))).violation?.property).toBe('not six');
});

test.each(['gms', 'placement', 'file-caching', 'numa'])(
  '%s draws settings that a search completes',
  async (name) =>
    expect(survey(await catalog.specs[name](), 3)).toMatchObject({ complete: true, completed: 3 }),
);

test('finds a fault of GMS that needs a write, which neither preset has', async () => {
  const { default: broken } = await import('../../specs/broken/gms-dirty-page-forwarded.ts');
  const { generate, schema } = gmsSpec();
  expect(survey({ ...broken, generate, schema }, 30).failure?.kind).toBe('invariant');
});
