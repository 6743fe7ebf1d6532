import type { z } from 'zod';
import type { FileCachingNote } from '../../../actors/file-caching/messages.ts';
import { estimate, Simulation, systemOf, type ExperimentOptions } from '../../../src/index.ts';
import type { Cell, Estimate } from '../../../src/index.ts';
import { fileCachingScenario } from '../scenario.ts';
import { range } from '../topology.ts';

const fileCaching = fileCachingScenario();

export type Configuration = Partial<z.input<typeof fileCaching.schema>>;

/** Mean response times in seconds, of the processes that arrived in each of several equal stretches. */
export type Batches = readonly number[] | 'unstable';

interface Schedule {
  readonly warmupSeconds: number;
  readonly batchSeconds: number;
  readonly batches: number;
}

const full: Schedule = { warmupSeconds: 180, batchSeconds: 30, batches: 8 };
const brief: Schedule = { warmupSeconds: 4, batchSeconds: 6, batches: 3 };

export const workloadNote =
  "The thesis's workload (4.4.1). Each point is one run of 7 minutes, of which the first 3 are not measured, " +
  'where the thesis averages three runs of an hour. With five files the caches are not yet quite full, which ' +
  'understates their gain at high ratios. Intervals are 95%, from 8 batch means. All strategies meet the same ' +
  'processes, so comparisons are paired.';

export function measure(
  configuration: Configuration,
  { quick, seed }: ExperimentOptions,
  { schedule = quick ? brief : full, scenario = fileCaching } = {},
): Batches {
  const { warmupSeconds, batchSeconds, batches } = schedule;
  // Lets the last batch's processes end.
  const tailSeconds = quick ? 4 : 10;
  const duration = `${warmupSeconds + batches * batchSeconds + tailSeconds}s`;
  const setup = systemOf(scenario, { ...configuration, warmup: `${warmupSeconds}s`, duration }, seed);
  const simulation = new Simulation(setup, { seed });
  const sums = range(batches).map(() => ({ micros: 0, count: 0 }));
  simulation.notes$.subscribe(({ note, atMicros }) => {
    const ended = note as FileCachingNote;
    if (ended.type !== 'processEnded') return;
    const sum = sums[Math.floor((ended.arrivedAt / 1e6 - warmupSeconds) / batchSeconds)];
    if (!sum) return;
    sum.micros += atMicros - ended.arrivedAt;
    sum.count++;
  });
  const stable = setup.result?.(simulation.run()).stable && sums.every(({ count }) => count > 0);
  return stable ? sums.map(({ micros, count }) => micros / count / 1e6) : 'unstable';
}

export function responseOf(batches: Batches): Estimate | null {
  return batches === 'unstable' ? null : estimate(batches);
}

export function cellOf(batches: Batches): Cell {
  return responseOf(batches) ?? 'unstable';
}

/** For ordering only: an unstable run is slower than any other. */
export function meanOf(batches: Batches): number {
  return responseOf(batches)?.mean ?? Infinity;
}
