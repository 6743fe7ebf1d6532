import { defineExperiment, numericClaim } from '../../../src/index.ts';
import { Comparison, paper, utilizations, workloadNote } from './comparison.ts';
import { figuresOf } from './figures.ts';
import { fewPayForRemoteExecution, hogsCarryTheWork } from './reasons.ts';
import { trendClaim } from './trends.ts';

export const highOverhead = defineExperiment({
  paper,
  id: 'figures-3.4-3.5',
  title: 'Load balancing where its overhead is considerable',
  workload: workloadNote(1.5),
  run(options) {
    const runs = new Comparison(1.5, options);
    const claims = [
      trendClaim({
        id: 'initial-degrades',
        statement: 'Initial placement lengthens response at 25, 50 and 75%',
        published: 'worse',
        changes: utilizations.map((utilization) => runs.change('initial', utilization)),
        reason: fewPayForRemoteExecution,
      }),
      trendClaim({
        id: 'initial-degrades-if-all-pay',
        statement: 'The same, if every process pays 3 s',
        published: 'worse',
        changes: utilizations.map((utilization) => runs.change('initial, all pay 3 s', utilization)),
      }),
      trendClaim({
        id: 'migration-similar',
        statement: 'Migration is like no balancing at 25 and 50%',
        published: 'similar',
        changes: [runs.change('migration', 0.25), runs.change('migration', 0.5)],
        reason: hogsCarryTheWork,
      }),
      trendClaim({
        id: 'migration-marginal',
        statement: 'Migration gains marginally at 75%',
        published: 'slightly better',
        changes: [runs.change('migration', 0.75)],
        reason: hogsCarryTheWork,
      }),
      numericClaim({
        id: 'most-run-remotely',
        statement: 'Initial placement starts most processes elsewhere, (n − 1)/n of them, at 75%',
        published: (100 * 6) / 7,
        measured: runs.share('initial', 0.75, 'remoteStarts'),
        unit: '%',
        tolerance: { between: [50, 100] },
        reason:
          'That share holds if every process goes to the least loaded machine. Section 3.2 sends one away only if the load there is lower by at least one.',
      }),
      numericClaim({
        id: 'few-migrate',
        statement: 'Migration affects few processes, at 75%',
        published: 2,
        measured: runs.share('migration', 0.75, 'migrations'),
        unit: '%',
        tolerance: { between: [-Infinity, 2] },
      }),
    ];
    return { claims, ...figuresOf(runs, '3.4', '3.5') };
  },
});
