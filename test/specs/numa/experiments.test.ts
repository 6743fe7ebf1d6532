import { describe, expect, it } from 'vitest';
import { experiments } from '../../../specs/numa/experiments/index.ts';
import { iozoneClaims, type Sample } from '../../../specs/numa/experiments/iozone.ts';
import { iozonePhases } from '../../../specs/numa/workloads.ts';
import { changedVerdicts, runQuickly } from '../../support/experiments.ts';

it.each(['thrashing', 'pressure', 'proposals'])('the quick form of %s gives the recorded verdicts', (id) => {
  const outcome = runQuickly(experiments, id);
  expect(outcome.claims.length).toBeGreaterThan(0);
  expect(changedVerdicts(outcome)).toEqual([]);
  expect(outcome.workload).toMatch(/generator.*model's estimate/);
});

describe("iozone's claim that replication costs little", () => {
  const rates = (rate: number) =>
    Object.fromEntries(iozonePhases.map((pass) => [pass, rate])) as Sample['without'];
  /** A row for each number of threads, with the percentage that each schedule loses. */
  const verdict = (...losses: number[][]) =>
    iozoneClaims(
      losses.map((row) =>
        row.map((loss) => ({ without: rates(100), replicated: rates(100 - loss), localGain: 0 })),
      ),
    ).find(({ id }) => id === 'table-5-cost')!.verdict;
  const steady = (loss: number, schedules: number) => new Array<number>(schedules).fill(loss);

  it('outlasts one unlucky schedule', () => {
    expect(verdict(steady(0.3, 40), [7, ...steady(0.3, 7)])).toBe('agrees');
  });

  it('falls to a steady loss at one number of threads', () => {
    expect(verdict(steady(0.3, 40), steady(1.1, 8))).toBe('differs');
  });

  it('is not granted on samples too wide to tell', () => {
    expect(verdict([-3, 3, -3, 3], [-3, 3, -3, 3])).toBe('differs');
  });
});
