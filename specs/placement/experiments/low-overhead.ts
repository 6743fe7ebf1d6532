import { defineExperiment } from '../../../src/index.ts';
import { Comparison, paper, utilizations, workloadNote } from './comparison.ts';
import { figuresOf } from './figures.ts';
import { migrationMovesLittle } from './reasons.ts';
import { trendClaim } from './trends.ts';

export const lowOverhead = defineExperiment({
  paper,
  id: 'figures-3.8-3.9',
  title: 'Load balancing where its overhead is insignificant',
  workload: workloadNote(25),
  run(options) {
    const runs = new Comparison(25, options);
    const againstMigration = utilizations.map((utilization) =>
      runs.change('initial', utilization, 'meanResponseSeconds', 'migration'),
    );
    const claims = [
      trendClaim({
        id: 'initial-improves',
        statement: 'Initial placement gains significantly at 25, 50 and 75%',
        published: 'much better',
        changes: utilizations.map((utilization) => runs.change('initial', utilization)),
      }),
      trendClaim({
        id: 'migration-improves',
        statement: 'Migration gains significantly at 25, 50 and 75%',
        published: 'much better',
        changes: utilizations.map((utilization) => runs.change('migration', utilization)),
        reason: migrationMovesLittle,
      }),
      trendClaim({
        id: 'little-difference',
        statement: 'Initial placement differs little from migration at 25, 50 and 75%',
        published: 'similar',
        changes: againstMigration,
        reason: migrationMovesLittle,
      }),
      trendClaim({
        id: 'initial-better',
        statement: 'Initial placement does better than migration at 25, 50 and 75%',
        published: 'better',
        changes: againstMigration,
      }),
    ];
    return { claims, ...figuresOf(runs, '3.8', '3.9') };
  },
});
