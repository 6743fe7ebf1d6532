import { defineExperiment, numericClaim, qualitativeClaim } from '../../../src/index.ts';
import { compare, generated, list, paper, rises, round, speedUp, type Pair } from './compare.ts';

const percentages = ({ without, replicated }: Pair): number[] => [
  100 * without.localHitRatio,
  100 * replicated.localHitRatio,
];

export const nodes = defineExperiment({
  paper,
  id: 'nodes',
  title: 'Beyond the paper: 4 and 8 nodes, and far memory',
  workload: generated(
    'the 120 searches of grep, in two shells for each processor, scaled to 1/8. The far-memory profile is an assumption.',
  ),
  run({ quick, seed }) {
    const scale = quick ? 1 / 128 : 1 / 8;
    const rows = [2, 4, 8].map((count) => ({ count, ...compare({ nodes: count, scale }, seed) }));
    const gaps = rows.map(
      ({ without, replicated }) => 100 * (replicated.localHitRatio - without.localHitRatio),
    );
    const far = compare({ hardware: 'cxl', placement: 'round-robin', scale }, seed);
    const named = [
      ...rows.map((row) => [`${row.count} nodes`, row] as const),
      ['2 nodes and far memory, round-robin', far] as const,
    ];
    return {
      claims: [
        ...rows.map(({ count, without }) =>
          numericClaim({
            id: `one-in-${count}`,
            statement: `Without replicas, 1/n of the accesses are local: ${count} nodes`,
            published: 100 / count,
            measured: 100 * without.localHitRatio,
            unit: '%',
            tolerance: { relative: 0.1 },
          }),
        ),
        qualitativeClaim({
          id: 'gap-widens',
          statement: 'The more nodes, the more local hits replication adds',
          published: 'predicted',
          measured: list(gaps, ' points'),
          test: 'the gap rises from 2 to 4 to 8 nodes',
          holds: rises(gaps),
        }),
      ],
      text: 'Each other node pays two remote accesses for each page, so the ratio with replicas is near 1 - 2(n - 1)/120.',
      tables: [
        {
          columns: ['Computer', 'Local without (%)', 'Local with (%)', 'Replicas', 'Speed-up (%)'],
          rows: named.map(([name, pair]) => [
            name,
            ...[...percentages(pair), pair.replicated.replicasMade, speedUp(pair)].map(round),
          ]),
        },
      ],
      plots: [
        {
          kind: 'bars',
          title: 'Local hit ratio of grep, by the number of nodes',
          x: { label: 'Nodes' },
          y: { label: 'Local hits', unit: '%', domain: [0, 100] },
          series: ['without replicas', 'with replicas'].map((name, index) => ({
            name,
            points: rows.map((row) => ({ x: row.count, y: percentages(row)[index] ?? null })),
          })),
        },
      ],
    };
  },
});
