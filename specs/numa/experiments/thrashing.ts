import { defineExperiment, qualitativeClaim } from '../../../src/index.ts';
import { compare, generated, list, paper, round, run, speedUp, type Run } from './compare.ts';

const lost = ({ replicasReclaimed, replicasRecalled }: Run): number => replicasReclaimed + replicasRecalled;

export const thrashing = defineExperiment({
  paper,
  id: 'thrashing',
  title: 'Section 3.1: one migrating thread, and thrashing',
  workload: generated(
    'one migrating thread reads the same files 30 times on two nodes of 1 GB: 512 MB, which fit twice, or 1,536 MB, which fit once. ' +
      'The paper describes this case and does not measure it. Files, memory and periods are scaled to 1/16.',
  ),
  run({ quick, seed }) {
    const loop = { workload: 'loop', scale: quick ? 1 / 512 : 1 / 16 } as const;
    const ample = compare({ ...loop, megabytes: 512 }, seed);
    const { without, replicated: checked } = compare({ ...loop, megabytes: 1536 }, seed);
    const unchecked = run({ ...loop, megabytes: 1536, tightBelow: 0 }, seed);
    const runs = Object.entries({
      '512 MB, no replicas': ample.without,
      '512 MB, replicas': ample.replicated,
      '1,536 MB, no replicas': without,
      '1,536 MB, replicas, no check': unchecked,
      '1,536 MB, replicas, check': checked,
    });
    const slowdown = unchecked.simulatedSeconds / without.simulatedSeconds;
    return {
      claims: [
        qualitativeClaim({
          id: 'thrashes',
          statement: 'Where memory is short, a migrating thread makes replicas only to lose them',
          published: 'thrashing',
          measured: `${lost(unchecked)} of ${unchecked.replicasMade} lost; ${round(slowdown)} times as slow`,
          test: 'without the check, most replicas are lost and the run is slower than with none',
          holds: lost(unchecked) > unchecked.replicasMade / 2 && slowdown > 1,
        }),
        qualitativeClaim({
          id: 'check-stops-it',
          statement: 'The one-second check of free memory stops the thrashing',
          published: 'avoided',
          measured: `${lost(checked)} replicas lost, against ${lost(unchecked)}`,
          test: 'under a quarter as many replicas are lost, and the run is faster than without the check',
          holds: lost(checked) < lost(unchecked) / 4 && checked.simulatedSeconds < unchecked.simulatedSeconds,
        }),
        qualitativeClaim({
          id: 'ample-memory',
          statement: 'With ample memory the same thread gains',
          published: 'probably faster',
          measured: list([speedUp(ample)], '% faster'),
          test: 'it is faster, and loses no replica',
          holds: speedUp(ample) > 0 && lost(ample.replicated) === 0,
        }),
      ],
      tables: [
        {
          columns: ['Run', 'Local (%)', 'Replicas made', 'Replicas lost', 'Disk reads', 'Time (s)'],
          rows: runs.map(([name, of]) => [
            name,
            round(100 * of.localHitRatio),
            of.replicasMade,
            lost(of),
            of.diskReads,
            round(of.simulatedSeconds),
          ]),
        },
      ],
    };
  },
});
