import { expect, test } from 'vitest';
import { ponger } from '../../actors/ping-pong/players.ts';
import commitOnMajority from '../../specs/broken/commit-on-majority.ts';
import { pingPong } from '../../specs/ping-pong/spec.ts';
import { twoPhaseCommit } from '../../specs/two-phase-commit/spec.ts';
import { actor, assertHolds, check, systemOf } from '../../src/index.ts';

test.each([
  [3, false, 288],
  [5, false, 8832],
  [7, false, 296_448],
  [5, true, 314],
])('two-phase commit with %i managers (symmetry: %s) has %i states', (managers, symmetry, states) => {
  expect(assertHolds(twoPhaseCommit, { exhaustive: true, symmetry, settings: { managers } }).states).toBe(
    states,
  );
});

test.each([
  [true, 4094],
  [false, 11],
])('ping-pong up to 5 (lossy: %s) has %i states', (lossy, states) => {
  expect(assertHolds(pingPong, { exhaustive: true, settings: { max: 5, lossy } }).states).toBe(states);
});

test('every manager decides, unless the coordinator crashes', () => {
  const settings = { liveness: true };
  expect(assertHolds(twoPhaseCommit, { exhaustive: true, settings }).states).toBe(288);
  expect(assertHolds(twoPhaseCommit, { runs: 200, settings }).transitionsNeverRun).toEqual([]);
  const fragile = {
    ...systemOf(twoPhaseCommit, settings),
    explore: { faults: ['crash'], hosts: ['coordinator'] },
  } as const;
  for (const exhaustive of [true, false])
    expect(check(fragile, { exhaustive }).failure?.property).toBe('every manager decides');
});

test.each([true, false])(
  'a commit on a majority is caught in the fewest steps (exhaustive: %s)',
  (exhaustive) => {
    const { failure, counterexample } = check(commitOnMajority, { exhaustive });
    expect(failure?.property).toBe('no manager commits while another aborts');
    expect(counterexample?.moves).toHaveLength(8);
  },
);

test('a player that answers duplicates runs ahead', () => {
  const system = systemOf(pingPong);
  const B = actor(ponger.provide({ guards: { expected: () => true } }), { input: { partner: 'A' } });
  expect(check({ ...system, actors: { ...system.actors, B } }, { exhaustive: true }).failure?.reason).toBe(
    'A counts 0 and B counts 2',
  );
});
