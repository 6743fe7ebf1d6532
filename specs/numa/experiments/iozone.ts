import { defineExperiment, present, qualitativeClaim, type Claim, type Table } from '../../../src/index.ts';
import { pageBytes } from '../profiles.ts';
import { iozonePhases } from '../workloads.ts';
import { compare, generated, list, localGain, paper, percentAbove, round, type Run } from './compare.ts';

const threadCounts = [2, 4, 6, 8, 10];

/** Megabytes a second of all threads together, in each pass. */
function throughputs({ phases }: Run, threads: number): number[] {
  return iozonePhases.map((phase) => {
    const { accesses, threadSeconds } = present(phases[phase], phase);
    return (accesses * pageBytes * threads) / 2 ** 20 / threadSeconds;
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
  id: string,
  kernel: string,
  published: string,
  rows: number[][],
  reason: string,
): Claim {
  const ratios = rows.map((row) => Math.min(...row.slice(2)) / Math.max(...row.slice(0, 2)));
  return qualitativeClaim({
    id,
    statement: `${kernel}, the slowest pass that reads outruns the fastest that writes`,
    published,
    measured: range(ratios, ' times'),
    test: 'at every number of threads',
    holds: ratios.every((ratio) => ratio > 1),
    reason,
  });
}

export const iozone = defineExperiment({
  paper,
  id: 'iozone',
  title: 'Tables 3 to 5 and Figure 4: iozone',
  workload: generated(
    'each of 2 to 10 migrating threads makes six passes over its own 128 MB file. Files, memory and periods are scaled to 1/4.',
  ),
  run({ quick, seed }) {
    const runs = threadCounts.map((threads) => {
      const pair = compare({ workload: 'iozone', threads, scale: quick ? 1 / 128 : 1 / 4 }, seed);
      const without = throughputs(pair.without, threads);
      const replicated = throughputs(pair.replicated, threads);
      const gains = replicated.map((rate, pass) => percentAbove(rate, without[pass] ?? NaN));
      return { without, replicated, gains, local: localGain(pair) };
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
        readsBeatWrites(
          'table-3',
          'Without replicas',
          '1.77 to 2.24 times',
          without,
          "The assumed 2 µs of a write leave out the file system's allocation and journal, and the first pass writes only local pages. " +
            'With writeCost=10us the published order appears.',
        ),
        readsBeatWrites(
          'table-4',
          'With replicas',
          '1.93 to 2.29 times',
          replicated,
          'Writes are too cheap, as for Table 3, and the later reads also pay for making replicas.',
        ),
        qualitativeClaim({
          id: 'table-5-cost',
          statement: 'Replication costs write, re-write and the first read little',
          published: '-0.9 to 0.2%',
          measured: range(early, '%'),
          test: 'none loses more than 1%',
          holds: early.every((gain) => gain >= -1),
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
          reason:
            'Stride read has no gain to shrink, as it still pays for new replicas. It does fall as threads are added: with ten, ' +
            'replicas fill the memory between two checks and push originals out to the disk.',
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
      tables: [
        tableOf('Without replicas (MB/s)', without),
        tableOf('With replicas (MB/s)', replicated),
        tableOf('Improvement (%)', gains),
      ],
    };
  },
});
