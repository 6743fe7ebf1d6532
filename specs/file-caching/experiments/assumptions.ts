/** What 4.6 expects when the network changes, or ratios differ by file or by machine. It ran none of the ratios. */
import { defineExperiment } from '../../../src/index.ts';
import { compare, conclusion } from './claims.ts';
import { contest, contestTable } from './figures.ts';
import { workloadNote } from './measure.ts';

export const assumptions = defineExperiment({
  paper: 'placement-thesis',
  id: 'caching-assumptions',
  title: 'File caching when networks, files and machines differ (4.6)',
  workload: `${workloadNote} Five machines and five files. The mixes of ratios are ours: the thesis only proposes them.`,
  run(options) {
    const full = contest('Fully connected, α = 2', { topology: 'full', ratio: 2 }, options);
    const ethernet = contest(
      'Ethernet at 10 ms, α = 2',
      { topology: 'ethernet', delay: '10ms', ratio: 2 },
      options,
    );
    const even = contest('Ring, every file at α = 6', { ratio: 6 }, options);
    const mixed = contest(
      'Ring, files at α = 0.25, 0.25, 0.5, 9, 20',
      { ratio: [0.25, 0.25, 0.5, 9, 20] },
      options,
    );
    const lopsided = contest(
      'Ring, m2 at α = 6, other machines at 0.1',
      { machineRatios: [0.1, 0.1, 6, 0.1, 0.1] },
      options,
    );
    return {
      tables: [contestTable('Mean response time', 'Configuration', [full, ethernet, even, mixed, lopsided])],
      claims: [
        conclusion(
          {
            id: 'topology-matters',
            statement: 'The ratio alone does not settle the best strategy: the network matters too (4.6).',
          },
          compare('when fully connected at α = 2', [full], 'always', 'beats', 'never'),
          compare('on the Ethernet at α = 2', [ethernet], 'always', 'trails', 'never'),
        ),
        conclusion(
          { id: 'ratios-by-file', statement: 'The rule stays valid when each file has its own ratio (4.6).' },
          compare('with mixed files', [mixed], 'adaptive', 'keepsUpWith', 'never'),
          compare('with mixed files', [mixed], 'adaptive', 'keepsUpWith', 'always'),
        ),
        conclusion(
          {
            id: 'variance-matters',
            statement:
              'The variance of the ratios, and not just their mean, may decide which strategy is best (4.6).',
          },
          compare('with equal files of mean 6', [even], 'always', 'keepsUpWith', 'adaptive'),
          compare('with mixed files of mean 6', [mixed], 'always', 'trails', 'adaptive'),
        ),
        conclusion(
          {
            id: 'ratios-by-machine',
            statement: "The rule is no longer valid when a file's ratio differs between machines (4.6).",
          },
          compare('with one reader among writers', [lopsided], 'adaptive', 'trails', 'never'),
        ),
      ],
    };
  },
});
