import { defineExperiment, present, qualitativeClaim, type Table } from '../../../src/index.ts';
import { pageBytes } from '../profiles.ts';
import { iozonePhases } from '../workloads.ts';
import { compare, generated, list, paper, percentAbove, round, type Run } from './compare.ts';

const threadCounts = [2, 4, 6, 8, 10];

/** A pass lasts only a few migrations, so one schedule says little. */
const schedules = 8;

const sum = (runs: Run[], of: (run: Run) => number): number =>
  runs.reduce((total, run) => total + of(run), 0);

/** Megabytes a second of all threads together, in each pass. */
function throughputs(runs: Run[], threads: number): number[] {
  return iozonePhases.map((phase) => {
    const pages = sum(runs, ({ phases }) => present(phases[phase], phase).accesses);
    const seconds = sum(runs, ({ phases }) => present(phases[phase], phase).threadSeconds);
    return (pages * pageBytes * threads) / 2 ** 20 / seconds;
  });
}

const tableOf = (title: string, rows: number[][]): Table => ({
  title,
  columns: ['Threads', ...iozonePhases],
  rows: rows.map((row, index) => [threadCounts[index] ?? null, ...row.map(round)]),
});

const range = (values: number[], unit: string): string =>
  `${round(Math.min(...values))} to ${round(Math.max(...values))}${unit}`;

function readsBeatWrites(
  kernel: string,
  rows: number[][],
): { statement: string; measured: string; test: string; holds: boolean } {
  const ratios = rows.map((row) => Math.min(...row.slice(2)) / Math.max(...row.slice(0, 2)));
  return {
    statement: `${kernel}, the slowest pass that reads outruns the fastest that writes`,
    measured: range(ratios, ' times'),
    test: 'at every number of threads',
    holds: ratios.every((ratio) => ratio > 1),
  };
}

export const iozone = defineExperiment({
  paper,
  id: 'iozone',
  title: 'Tables 3 to 5 and Figure 4: iozone',
  workload: generated(
    'each of 2 to 10 migrating threads makes six passes over its own 128 MB file. Files, memory and periods are scaled to 1/32, and eight schedules are pooled.',
  ),
  run({ quick, seed }) {
    const runs = threadCounts.map((threads) => {
      const pairs = Array.from({ length: quick ? 1 : schedules }, (_, schedule) =>
        compare(
          { workload: 'iozone', threads, scale: quick ? 1 / 128 : 1 / 32 },
          seed * schedules + schedule,
        ),
      );
      const [off, on] = [pairs.map((pair) => pair.without), pairs.map((pair) => pair.replicated)];
      const [without, replicated] = [throughputs(off, threads), throughputs(on, threads)];
      const gains = replicated.map((rate, pass) => percentAbove(rate, without[pass] ?? NaN));
      const local = percentAbove(
        sum(on, (run) => run.localHits),
        sum(off, (run) => run.localHits),
      );
      return { without, replicated, gains, local };
    });
    const without = runs.map((row) => row.without);
    const replicated = runs.map((row) => row.replicated);
    const gains = runs.map((row) => row.gains);
    const early = gains.flatMap((row) => row.slice(0, 3));
    const late = gains.flatMap((row) => row.slice(4));
    const strided = gains.map((row) => row[5] ?? NaN);
    const local = runs.map((row) => row.local);
    return {
      claims: [
        qualitativeClaim({
          id: 'table-3',
          published: '1.77 to 2.24 times',
          ...readsBeatWrites('Without replicas', without),
          calibration: true,
        }),
        qualitativeClaim({
          id: 'table-4',
          published: '1.93 to 2.29 times',
          ...readsBeatWrites('With replicas', replicated),
          reason:
            "The later reads pay for making replicas, and the assumed 2 µs of a write, which leave out the file system's " +
            'own work, give reads no margin to lose.',
        }),
        qualitativeClaim({
          id: 'table-5-cost',
          statement: 'Replication costs write, re-write and the first read little',
          published: '-0.9 to 0.2%',
          measured: range(early, '%'),
          test: 'none loses more than 1%',
          holds: early.every((gain) => gain >= -1),
          calibration: true,
        }),
        qualitativeClaim({
          id: 'table-5-gain',
          statement: 'The last two passes, backward and stride read, gain',
          published: '0.7 to 14.3%',
          measured: range(late, '%'),
          test: 'both gain at every number of threads',
          holds: late.every((gain) => gain > 0),
          reason:
            'A replica costs 5.5 µs and saves 2.2 µs a hit, so it pays from its third hit. It is made in the second read ' +
            'at the earliest, and two passes at most are left. A pass that makes replicas therefore loses.',
        }),
        qualitativeClaim({
          id: 'table-5-threads',
          statement: "Stride read's gain shrinks as more threads fill the memory",
          published: '14.3, 12.7, 4.7, 8.7, 2.2%',
          measured: list(strided, '%'),
          test: 'there is a gain with 2 threads, and less than half of it with 10',
          holds: (strided[0] ?? 0) > Math.max(0, 2 * (strided[4] ?? 0)),
          reason: 'Stride read has no gain to shrink, as it is still paying for new replicas.',
        }),
        qualitativeClaim({
          id: 'figure-4',
          statement: 'Replication raises the number of local hits',
          published: 'in every test',
          measured: list(local, '% more'),
          test: 'at every number of threads',
          holds: local.every((gain) => gain > 0),
        }),
      ],
      text:
        'With ten threads, some schedules let replicas fill the memory between two checks and push originals out to the disk. ' +
        'The late passes then lose far more.',
      tables: [
        tableOf('Without replicas (MB/s)', without),
        tableOf('With replicas (MB/s)', replicated),
        tableOf('Improvement (%)', gains),
      ],
    };
  },
});
