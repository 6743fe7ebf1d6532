import { defineExperiment, type Estimate } from '../../../src/index.ts';
import { Comparison, paper, utilizations, type Variant } from './comparison.ts';
import { fewPayForRemoteExecution, hogsCarryTheWork } from './reasons.ts';
import { trendClaim } from './trends.ts';

export const conclusions = defineExperiment({
  paper,
  id: 'section-3.6',
  title: 'The conclusions on load balancing, and migrating only under high load',
  workload:
    'The runs of Figures 3.4 to 3.9. High load is a load average above 3, the mean run queue at 75% utilisation.',
  run(options) {
    const [high, comparable, low] = [
      new Comparison(1.5, options),
      new Comparison(5, options),
      new Comparison(25, options),
    ];
    const all = [high, comparable, low];
    const versus = (runs: Comparison, variant: Variant, baseline: Variant): Estimate =>
      runs.change(variant, 0.75, 'meanResponseSeconds', baseline);
    const everyMigration = all.flatMap((runs) =>
      utilizations.map((utilization) => runs.change('migration', utilization)),
    );
    const claims = [
      trendClaim({
        id: 'migration-beats-initial',
        statement:
          'With significant overhead (1.5 and 5 s), migration does better than initial placement at 75%',
        published: 'better',
        changes: [versus(high, 'migration', 'initial'), versus(comparable, 'migration', 'initial')],
        reason: fewPayForRemoteExecution,
      }),
      trendClaim({
        id: 'migration-beats-initial-if-all-pay',
        statement: 'The same, if every process pays 3 s',
        published: 'better',
        changes: [high, comparable].map((runs) => versus(runs, 'migration', 'initial, all pay 3 s')),
      }),
      trendClaim({
        id: 'useless-at-high-overhead',
        statement: 'With high overhead (1.5 s), neither initial placement nor migration helps at 50%',
        published: 'no better',
        changes: [high.change('initial', 0.5), high.change('migration', 0.5)],
        reason: hogsCarryTheWork,
      }),
      trendClaim({
        id: 'migration-helps-busy-machines',
        statement: 'Migration helps at 75%, even with high overhead (1.5, 5 and 25 s)',
        published: 'better',
        changes: all.map((runs) => runs.change('migration', 0.75)),
      }),
      trendClaim({
        id: 'migration-never-degrades',
        statement: 'Migration that always runs does no significant harm (the worst of nine cases)',
        published: 'no worse',
        changes: everyMigration.toSorted((a, b) => b.mean - a.mean).slice(0, 1),
      }),
      trendClaim({
        id: 'high-load-idles',
        statement: 'Migrating only under high load changes little at 25% (1.5, 5 and 25 s)',
        published: 'similar',
        changes: all.map((runs) => runs.change('high-load', 0.25)),
      }),
      trendClaim({
        id: 'high-load-helps',
        statement: 'Migrating only under high load helps at 75% (1.5, 5 and 25 s)',
        published: 'better',
        changes: all.map((runs) => runs.change('high-load', 0.75)),
      }),
    ];
    const rows = all.flatMap((runs) =>
      [0.25, 0.75].map((utilization) => [
        runs.meanSeconds,
        100 * utilization,
        ...(['migration', 'high-load'] as const).flatMap((variant) => [
          runs.change(variant, utilization),
          runs.share(variant, utilization, 'migrations'),
        ]),
      ]),
    );
    const columns = [
      'Mean demand (s)',
      'Utilisation (%)',
      'Migration: change (%)',
      'Migrated (%)',
      'High load only: change (%)',
      'Migrated then (%)',
    ];
    return { claims, tables: [{ title: 'Mean response against no balancing', columns, rows }] };
  },
});
