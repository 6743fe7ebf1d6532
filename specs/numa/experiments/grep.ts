import {
  defineExperiment,
  estimate,
  numericClaim,
  present,
  qualitativeClaim,
  type Series,
} from '../../../src/index.ts';
import { greps } from '../workloads.ts';
import { compare, generated, list, paper, rises, round, speedUp, type Run } from './compare.ts';

const table1 = [
  { shells: 2, seconds: 3.36, speedUp: 0 },
  { shells: 4, seconds: 6.98, speedUp: 1.1 },
  { shells: 6, seconds: 10.38, speedUp: 3.9 },
  { shells: 8, seconds: 13.78, speedUp: 6.2 },
  { shells: 10, seconds: 17.12, speedUp: 8 },
];

const firstSeconds = ({ phases }: Run): number =>
  present(phases['first grep'], 'the first grep').threadSeconds;
const meanSeconds = ({ phases }: Run): number =>
  Object.values(phases).reduce((sum, { threadSeconds }) => sum + threadSeconds, 0) / greps;

export const grep = defineExperiment({
  paper,
  id: 'grep',
  title: 'Table 1 and Figure 3: grep in parallel shells',
  workload: generated(
    '120 searches of 40 MB, from a cold cache, in 2 to 10 shells on two nodes of 1 GB. Its own work on a page comes from the published time for two shells.',
  ),
  run({ quick, seed }) {
    const rows = table1.map((published) => {
      const pair = compare({ threads: published.shells, scale: quick ? 1 / 128 : 1 }, seed);
      return {
        published,
        without: 100 * pair.without.localHitRatio,
        replicated: 100 * pair.replicated.localHitRatio,
        seconds: meanSeconds(pair.without),
        first: speedUp(pair, firstSeconds),
        mean: speedUp(pair, meanSeconds),
      };
    });
    const column = (key: 'without' | 'replicated' | 'seconds' | 'first' | 'mean'): number[] =>
      rows.map((row) => row[key]);
    const series = (name: string, values: number[]): Series => ({
      name,
      points: table1.map(({ shells }, index) => ({ x: shells, y: values[index] ?? null })),
    });
    const gains = column('mean');
    return {
      claims: [
        numericClaim({
          id: 'local-without',
          statement: 'Without replicas, half of the accesses on two nodes are local',
          published: 50,
          measured: estimate(column('without')).mean,
          unit: '%',
          tolerance: { absolute: 5 },
        }),
        numericClaim({
          id: 'local-with',
          statement: 'With replicas, nearly all are',
          published: 98.8,
          measured: estimate(column('replicated')).mean,
          unit: '%',
          tolerance: { absolute: 1 },
        }),
        qualitativeClaim({
          id: 'table-1-time',
          statement: 'A grep takes longer as more shells share the two processors',
          published: list(
            table1.map(({ seconds }) => seconds),
            ' s',
          ),
          measured: list(column('seconds'), ' s'),
          test: 'the mean time rises at every step',
          holds: rises(column('seconds')),
          calibration: true,
        }),
        qualitativeClaim({
          id: 'table-1-cost',
          statement: "Replication costs a shell's first grep little",
          published: 'speed-ups of -0.6 to -0.2%',
          measured: list(column('first'), '%'),
          test: 'no first grep is more than 1% slower',
          holds: column('first').every((gain) => gain >= -1),
          calibration: true,
        }),
        qualitativeClaim({
          id: 'table-1-speed-up',
          statement: 'The speed-up grows with the number of shells',
          published: list(
            table1.map((row) => row.speedUp),
            '%',
          ),
          measured: list(gains, '%'),
          test: 'it rises at every step, to at least half of the published 8%',
          holds: rises(gains) && Math.max(...gains) >= 4,
          reason:
            'The authors put the growth down to shells evicting each other from the processor caches, which are not modelled. ' +
            'Here a local page saves 2.2 µs of about 316, however many shells run.',
        }),
      ],
      text:
        'The ratio with replicas follows from the description alone. Each page is read 120 times, and the other node reads it ' +
        'remotely twice before it has a replica: 118/120 = 98.3%. Were the access that makes the replica counted as local, it ' +
        'would be 99.2%. The paper does not say how it counts, and its figure lies between the two.',
      tables: [
        {
          columns: [
            'Shells',
            'Local without (%)',
            'Local with (%)',
            'Mean grep without (s)',
            'Published (s)',
            'Speed-up (%)',
            'Published (%)',
          ],
          rows: rows.map(({ published, without, replicated, seconds, mean }) =>
            [published.shells, without, replicated, seconds, published.seconds, mean, published.speedUp].map(
              round,
            ),
          ),
        },
      ],
      plots: [
        {
          kind: 'lines',
          title: 'Local hit ratio of grep',
          x: { label: 'Shells' },
          y: { label: 'Local hits', unit: '%', domain: [0, 100] },
          series: [
            series('without replicas', column('without')),
            series('with replicas', column('replicated')),
            {
              ...series(
                'without replicas',
                table1.map(() => 50),
              ),
              source: 'published',
            },
            {
              ...series(
                'with replicas',
                table1.map(() => 98.8),
              ),
              source: 'published',
            },
          ],
        },
      ],
    };
  },
});
