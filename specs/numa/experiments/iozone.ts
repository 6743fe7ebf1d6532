import {
  defineExperiment,
  estimate,
  present,
  qualitativeClaim,
  type Claim,
  type Estimate,
  type Table,
} from '../../../src/index.ts';
import { pageBytes } from '../profiles.ts';
import { iozonePhases } from '../workloads.ts';
import { compare, generated, list, localGain, paper, percentAbove, round, type Run } from './compare.ts';

type Pass = (typeof iozonePhases)[number];
type Kernel = 'without' | 'replicated';

/** One schedule: the megabytes a second of each pass under both kernels, and the local hits gained. */
export type Sample = Record<Kernel, Record<Pass, number>> & { readonly localGain: number };

/** The samples for one number of threads. */
type Row = readonly Sample[];

const threadCounts = [2, 4, 6, 8, 10];
const [writing, reading] = [iozonePhases.slice(0, 2), iozonePhases.slice(2)];

const low = ({ mean, halfWidth }: Estimate): number => mean - halfWidth;
const high = ({ mean, halfWidth }: Estimate): number => mean + halfWidth;
const means = (estimates: Estimate[]): number[] => estimates.map(({ mean }) => mean);

const range = (values: number[], unit: string): string =>
  `${round(Math.min(...values))} to ${round(Math.max(...values))}${unit}`;

type Measure = (sample: Sample) => number;

const over = (samples: Row, measure: Measure): Estimate => estimate(samples.map(measure));

const gainIn =
  (pass: Pass): Measure =>
  ({ without, replicated }) =>
    percentAbove(replicated[pass], without[pass]);

const exceeds = (bound: number, rows: readonly Row[], measure: Measure): boolean =>
  low(over(rows.flat(), measure)) > bound && rows.every((row) => over(row, measure).mean > bound);

const exceedsInWords = (bound: number): string =>
  `the interval over all runs lies above ${bound}, as does the mean at every number of threads`;

function throughputs({ phases }: Run, threads: number): Record<Pass, number> {
  const rates = iozonePhases.map((pass) => {
    const { accesses, threadSeconds } = present(phases[pass], pass);
    return [pass, (accesses * pageBytes * threads) / 2 ** 20 / threadSeconds];
  });
  return Object.fromEntries(rates) as Record<Pass, number>;
}

function readsBeatWrites(
  rows: readonly Row[],
  kernel: Kernel,
): { statement: string; measured: string; test: string; holds: boolean } {
  const ratios = reading.flatMap((read) =>
    writing.map(
      (write): Measure =>
        (sample) =>
          sample[kernel][read] / sample[kernel][write],
    ),
  );
  return {
    statement: `${kernel === 'without' ? 'Without' : 'With'} replicas, the slowest pass that reads outruns the fastest that writes`,
    measured: range(
      rows.map((row) => Math.min(...ratios.map((ratio) => over(row, ratio).mean))),
      ' times',
    ),
    test: `for each ratio, ${exceedsInWords(1)}`,
    holds: ratios.every((ratio) => exceeds(1, rows, ratio)),
  };
}

/** A pass lasts only a few migrations, so one schedule says little, and each claim is judged on intervals. */
export function iozoneClaims(rows: readonly Row[]): Claim[] {
  const byRow = (measure: Measure): Estimate[] => rows.map((row) => over(row, measure));
  const [early, late] = [iozonePhases.slice(0, 3).map(gainIn), iozonePhases.slice(4).map(gainIn)];
  const costs = early.map((gain) => over(rows.flat(), gain));
  const strided = byRow(gainIn('stride read'));
  const [fewest, most] = [present(strided[0], 'the first row'), present(strided.at(-1), 'the last row')];
  const local: Measure = (sample) => sample.localGain;
  return [
    qualitativeClaim({
      id: 'table-3',
      published: '1.77 to 2.24 times',
      ...readsBeatWrites(rows, 'without'),
      calibration: true,
    }),
    qualitativeClaim({
      id: 'table-4',
      published: '1.93 to 2.29 times',
      ...readsBeatWrites(rows, 'replicated'),
      reason:
        "The later reads pay for making replicas, and the assumed 2 µs of a write, which leave out the file system's " +
        'own work, give reads no margin to lose.',
    }),
    qualitativeClaim({
      id: 'table-5-cost',
      statement: 'Replication costs write, re-write and the first read little',
      published: '-0.9 to 0.2%',
      measured: `${costs.map(({ mean, halfWidth }) => `${round(mean)} ± ${round(halfWidth)}`).join(', ')}%`,
      test: "each pass's interval over all runs lies above -1%, and at no number of threads does it lie below",
      holds: costs.every((cost) => low(cost) >= -1) && early.flatMap(byRow).every((cost) => high(cost) >= -1),
      calibration: true,
    }),
    qualitativeClaim({
      id: 'table-5-gain',
      statement: 'The last two passes, backward and stride read, gain',
      published: '0.7 to 14.3%',
      measured: range(means(late.flatMap(byRow)), '%'),
      test: `for both, ${exceedsInWords(0)}`,
      holds: late.every((gain) => exceeds(0, rows, gain)),
      reason:
        'A replica costs 5.5 µs and saves 2.2 µs a hit, so it pays from its third hit. It is made in the second read ' +
        'at the earliest, and two passes at most are left. A pass that makes replicas therefore loses.',
    }),
    qualitativeClaim({
      id: 'table-5-threads',
      statement: "Stride read's gain shrinks as more threads fill the memory",
      published: '14.3, 12.7, 4.7, 8.7, 2.2%',
      measured: list(means(strided), '%'),
      test: 'its interval lies above 0 with 2 threads, and below half of that gain with 10',
      holds: low(fewest) > 0 && high(most) < fewest.mean / 2,
      reason: 'Stride read has no gain to shrink, as it is still paying for new replicas.',
    }),
    qualitativeClaim({
      id: 'figure-4',
      statement: 'Replication raises the number of local hits',
      published: 'in every test',
      measured: list(means(byRow(local)), '% more'),
      test: exceedsInWords(0),
      holds: exceeds(0, rows, local),
    }),
  ];
}

export const iozone = defineExperiment({
  paper,
  id: 'iozone',
  title: 'Tables 3 to 5 and Figure 4: iozone',
  workload: generated(
    'each of 2 to 10 migrating threads makes six passes over its own 128 MB file. Files, memory and periods are scaled to 1/32. ' +
      'Means and 95% intervals are over 40 schedules for 2 threads, down to 8 for 10.',
  ),
  run({ quick, seed }) {
    const scale = quick ? 1 / 256 : 1 / 32;
    const runs = threadCounts.map((threads) =>
      // Fewer threads make shorter passes, which vary more and cost less. No two runs share a schedule.
      Array.from({ length: Math.ceil((quick ? 20 : 80) / threads) }, (_, schedule) => {
        const pair = compare({ workload: 'iozone', threads, scale }, 1000 * seed + 50 * threads + schedule);
        return {
          without: throughputs(pair.without, threads),
          replicated: throughputs(pair.replicated, threads),
          localGain: localGain(pair),
          spills: pair.replicated.diskReads > pair.without.diskReads,
        };
      }),
    );
    const tableOf = (title: string, cell: (row: Row, pass: Pass) => number | Estimate): Table => ({
      title,
      columns: ['Threads', ...iozonePhases],
      rows: runs.map((row, index) => [
        threadCounts[index] ?? null,
        ...iozonePhases.map((pass) => cell(row, pass)),
      ]),
    });
    const rate = (kernel: Kernel) => (row: Row, pass: Pass) =>
      round(over(row, (sample) => sample[kernel][pass]).mean);
    const fullest = present(runs.at(-1), 'the last row');
    return {
      claims: iozoneClaims(runs),
      text:
        `With ten threads, ${fullest.filter(({ spills }) => spills).length} of ${fullest.length} schedules let replicas fill the memory ` +
        'between two checks and push originals out to the disk. A pass that reads them back loses far more.',
      tables: [
        tableOf('Without replicas (MB/s)', rate('without')),
        tableOf('With replicas (MB/s)', rate('replicated')),
        tableOf('Improvement (%)', (row, pass) => over(row, gainIn(pass))),
      ],
    };
  },
});
