import { defineExperiment, numericClaim, qualitativeClaim } from '../../../src/index.ts';
import { pageBytes } from '../profiles.ts';
import { compare, generated, list, localGain, paper, percentAbove, round, type Run } from './compare.ts';

const bandwidth = ({ accesses, simulatedSeconds }: Run): number =>
  (accesses * pageBytes) / 2 ** 20 / simulatedSeconds;

export const web = defineExperiment({
  paper,
  id: 'web',
  title: 'Table 6: a web server',
  workload: generated(
    '100 concurrent requests send one 40 MB file with sendfile. The network is not modelled, and the work on a page comes from the published bandwidth without replicas.',
  ),
  run({ quick, seed }) {
    const pair = compare({ workload: 'web', scale: quick ? 1 / 128 : 1 }, seed);
    const { without, replicated } = pair;
    const faster = percentAbove(bandwidth(replicated), bandwidth(without));
    return {
      claims: [
        qualitativeClaim({
          id: 'table-6',
          statement: 'Replication raises both the bandwidth and the local hits',
          published: '7.4, 30.1%',
          measured: list([faster, localGain(pair)], '%'),
          test: 'both rise',
          holds: faster > 0 && localGain(pair) > 0,
        }),
        numericClaim({
          id: 'table-6-bandwidth',
          statement: 'The bandwidth gained',
          published: 7.4,
          measured: faster,
          unit: '%',
          tolerance: { relative: 0.5 },
          reason:
            "A local page saves 2.2 µs of about 75. Processor caches, the network card's own reads and contention " +
            'for the link between the nodes are not modelled.',
        }),
        numericClaim({
          id: 'table-6-local',
          statement: 'The local hits gained',
          published: 30.1,
          measured: localGain(pair),
          unit: '%',
          tolerance: { relative: 0.25 },
          reason:
            'The paper counts 1,041,000 local hits without replicas, more than the 1,024,000 pages that 100 requests send. ' +
            'Its count includes accesses that it does not describe, and the generator has none of those.',
        }),
      ],
      tables: [
        {
          columns: ['Replicas', 'Bandwidth (MB/s)', 'Published (MB/s)', 'Local hits', 'Published local hits'],
          rows: [
            ['without', round(bandwidth(without)), 104.8, without.localHits, 1_041_000],
            ['with', round(bandwidth(replicated)), 112.6, replicated.localHits, 1_354_000],
          ],
        },
      ],
    };
  },
});
