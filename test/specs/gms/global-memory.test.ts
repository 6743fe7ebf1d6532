import { expect, it } from 'vitest';
import { database } from '../../../specs/gms/experiments/global-memory/applications.ts';
import { experiments } from '../../../specs/gms/experiments/global-memory/index.ts';
import { changedVerdicts, runQuickly } from '../../support/experiments.ts';

it('a private getpage takes 1,440 µs on a hit and 15 µs on a miss', () => {
  const { claim } = runQuickly(experiments, 'table-1');
  expect(claim['private-hit'].measured).toBeCloseTo(1440, 2);
  expect(claim['private-miss'].measured).toBeCloseTo(15, 2);
});

it.each(['table-1', 'table-2', 'table-3', 'table-5', 'figures-12-13'])(
  'the quick form of %s gives the recorded verdicts',
  (id) => {
    const outcome = runQuickly(experiments, id);
    expect(outcome.claims.length).toBeGreaterThan(3);
    expect(changedVerdicts(outcome)).toEqual([]);
  },
);

it('GMS beats N-chance on skewed memory, and leaves other programs alone', () => {
  const { claim } = runQuickly(experiments, 'figures-9-11');
  expect(claim['advantage'].measured).toBeGreaterThan(1.1);
  expect(claim['gms-slowdown'].measured).toBeLessThan(1.02);
  expect(claim['traffic'].measured).toBeGreaterThan(1.2);
});

it('the generator computes for 5 ms between faults, as OO7 does', () => {
  const { misses, localFrames, referenceMicros } = database({ quick: true, seed: 1 });
  expect((misses[0] * referenceMicros) / misses[localFrames]).toBeCloseTo(5000);
});
