import { defineExperiment, estimate, numericClaim } from '../../../src/index.ts';
import { placementScenario } from '../scenario.ts';
import { syntheticWorkload } from '../workload.ts';
import { paper } from './comparison.ts';

const placement = placementScenario();

export const demands = defineExperiment({
  paper,
  id: 'section-3.3',
  title: 'The distribution of service demands',
  workload: 'Ten samples of 300,000 demands with a mean of 1.5 s.',
  run({ quick, seed }) {
    const given = placement.schema.parse({ duration: quick ? '1h' : '50h' });
    const samples = Array.from({ length: 10 }, (_, index) => {
      const seconds = Array.from(
        syntheticWorkload(given, seed * 1000 + index).arrivals,
        ({ demandMicros }) => demandMicros / 1e6,
      );
      const meanOf = (value: (demand: number) => number): number =>
        seconds.reduce((sum, demand) => sum + value(demand), 0) / seconds.length;
      const mean = meanOf((demand) => demand);
      return {
        variation: Math.sqrt(meanOf((demand) => (demand - mean) ** 2)) / mean,
        long: 100 * meanOf((demand) => Number(demand > 16)),
      };
    });
    return {
      claims: [
        numericClaim({
          id: 'variation',
          statement: 'Coefficient of variation',
          published: 5.3,
          measured: estimate(samples.map(({ variation }) => variation)),
          tolerance: { relative: 0.1 },
          reason: 'The printed distribution itself has a coefficient of variation of 4.16.',
        }),
        numericClaim({
          id: 'long-processes',
          statement: 'Processes that need more than 16 s',
          published: 2,
          measured: estimate(samples.map(({ long }) => long)),
          unit: '%',
          tolerance: { absolute: 0.5 },
          reason: 'The printed distribution itself puts 1.2% above 16 s.',
        }),
      ],
    };
  },
});
