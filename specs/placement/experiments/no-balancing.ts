import {
  defineExperiment,
  estimate,
  numericClaim,
  qualitativeClaim,
  runScenario,
  type Estimate,
} from '../../../src/index.ts';
import { placementScenario } from '../scenario.ts';
import { paper, utilizations } from './comparison.ts';

const placement = placementScenario();

const meanSeconds = 1.5;
const exactSeconds = (utilization: number): number => meanSeconds / (1 - utilization);

export const noBalancing = defineExperiment({
  paper,
  id: 'processor-sharing',
  title: 'Without balancing, mean response is X̄/(1 − ρ)',
  workload:
    'The demands of section 3.3 with a mean of 1.5 s on one machine: 12 runs of 100 hours, so that the empty start no longer shows. ' +
    'The published value is that of queueing theory, not of the thesis.',
  run({ quick, seed }) {
    const [replications, duration] = quick ? [3, '2h'] : [12, '100h'];
    const rows = [...utilizations, 1.1].map((utilization) => {
      const settings = {
        machines: 1,
        meanDemand: `${meanSeconds}s`,
        utilization,
        duration: utilization < 1 ? duration : '1h',
      };
      const means = Array.from(
        { length: replications },
        (_, index) => runScenario(placement, settings, { seed: seed * 1000 + index }).meanResponseSeconds,
      );
      const measured: Estimate | null = means.every((mean) => mean !== null) ? estimate(means) : null;
      return { utilization, measured };
    });
    const claims = rows.map(({ utilization, measured }) => {
      const percent = Math.round(100 * utilization);
      const claim = { id: `at-${percent}`, statement: `Mean response at ${percent}% utilisation` };
      return measured
        ? numericClaim({
            ...claim,
            published: exactSeconds(utilization),
            measured,
            unit: 's',
            tolerance: { absolute: measured.halfWidth },
          })
        : qualitativeClaim({
            ...claim,
            published: 'unstable',
            measured: 'unstable',
            test: 'no mean is given at 100% or more',
            holds: utilization >= 1,
            calibration: true,
          });
    });
    const curve = Array.from({ length: 17 }, (_, step) => ({ x: 5 * step, y: exactSeconds(step / 20) }));
    return {
      claims,
      text: 'Each tolerance is the 95% confidence interval, so an occasional seed falls outside it by chance.',
      plots: [
        {
          kind: 'lines',
          title: 'One processor-sharing machine',
          x: { label: 'CPU utilisation', unit: '%' },
          y: { label: 'Mean response', unit: 's' },
          series: [
            { name: 'none', source: 'model', points: curve },
            {
              name: 'none',
              points: rows.flatMap(({ utilization, measured: y }) =>
                y ? [{ x: 100 * utilization, y }] : [],
              ),
            },
          ],
        },
      ],
    };
  },
});
