import { defineExperiment } from '../../../src/index.ts';
import { Comparison, paper, utilizations, workloadNote } from './comparison.ts';
import { figuresOf } from './figures.ts';
import { fewPayForRemoteExecution, hogsCarryTheWork } from './reasons.ts';
import { trendClaim } from './trends.ts';

export const comparableOverhead = defineExperiment({
  paper,
  id: 'figures-3.6-3.7',
  title: 'Load balancing where its overhead is comparable to the mean demand',
  workload: workloadNote(5),
  run(options) {
    const runs = new Comparison(5, options);
    const claims = [
      trendClaim({
        id: 'initial-degrades',
        statement: 'Initial placement lengthens response at 25 and 50%',
        published: 'worse',
        changes: [runs.change('initial', 0.25), runs.change('initial', 0.5)],
        reason: fewPayForRemoteExecution,
      }),
      trendClaim({
        id: 'initial-degrades-if-all-pay',
        statement: 'The same, if every process pays 3 s',
        published: 'worse',
        changes: [0.25, 0.5].map((utilization) => runs.change('initial, all pay 3 s', utilization)),
      }),
      trendClaim({
        id: 'migration-similar',
        statement: 'Migration is like no balancing at 25 and 50%',
        published: 'similar',
        changes: [runs.change('migration', 0.25), runs.change('migration', 0.5)],
        reason: hogsCarryTheWork,
      }),
      trendClaim({
        id: 'initial-equivalent',
        statement: 'Initial placement is like no balancing at 75%',
        published: 'similar',
        changes: [runs.change('initial', 0.75)],
        reason: `${fewPayForRemoteExecution} Even there a gain remains, as queueing theory predicts: in the long run an even spread over seven machines gives 11 s + 3 s, against 20 s. Why the Suns showed none is not established.`,
      }),
      trendClaim({
        id: 'migration-noticeable',
        statement: 'Migration gains noticeably at 75%',
        published: 'much better',
        changes: [runs.change('migration', 0.75)],
      }),
      trendClaim({
        id: 'medium-benefit',
        statement: 'Medium processes gain from initial placement at 25, 50 and 75%',
        published: 'better',
        changes: utilizations.map((utilization) =>
          runs.change('initial', utilization, 'mediumResponseSeconds'),
        ),
      }),
      trendClaim({
        id: 'large-benefit',
        statement: 'Large processes gain from initial placement at 25, 50 and 75%',
        published: 'better',
        changes: utilizations.map((utilization) =>
          runs.change('initial', utilization, 'largeResponseSeconds'),
        ),
      }),
      trendClaim({
        id: 'small-suffer',
        statement: 'Small processes suffer from initial placement at 25, 50 and 75%',
        published: 'worse',
        changes: utilizations.map((utilization) =>
          runs.change('initial', utilization, 'smallResponseSeconds'),
        ),
        reason: fewPayForRemoteExecution,
      }),
      trendClaim({
        id: 'small-suffer-if-all-pay',
        statement: 'The same, if every process pays 3 s',
        published: 'worse',
        changes: utilizations.map((utilization) =>
          runs.change('initial, all pay 3 s', utilization, 'smallResponseSeconds'),
        ),
      }),
    ];
    return { claims, ...figuresOf(runs, '3.6', '3.7') };
  },
});
