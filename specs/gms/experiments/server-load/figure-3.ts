import { defineExperiment, numericClaim, type Plot } from '../../../../src/index.ts';
import { wordedClaim } from '../global-memory/published.ts';
import {
  approximate,
  clientAxis,
  curveWithPoints,
  even,
  exact,
  modelWorkload,
  paper,
  simulator,
  thinkSeconds,
  type Solver,
} from './network.ts';

/** How much longer a job takes, in percent, when one server gets `skew` of the requests and not its even share. */
function slowdown(solve: Solver, clients: number, servers: number, skew: number): number {
  const cycle = (routing: number[]): number => thinkSeconds + solve(clients, routing).responseSeconds;
  const skewed = [skew, ...even(servers - 1).map((share) => share * (1 - skew))];
  return 100 * (cycle(skewed) / cycle(even(servers)) - 1);
}

function plot(simulated: Solver, servers: number, skews: readonly number[]): Plot {
  return {
    kind: 'lines',
    title: `${servers} idle nodes`,
    x: clientAxis,
    y: { label: 'Increase in execution time', unit: '%' },
    series: skews.flatMap((skew) =>
      curveWithPoints(`${skew} to one node`, simulated, [18, 24, 36], (solve, clients) =>
        slowdown(solve, clients, servers, skew),
      ),
    ),
  };
}

export const figure3 = defineExperiment({
  paper,
  id: 'figure-3',
  title: 'The cost of uneven requests',
  workload: modelWorkload,
  run(options) {
    const { simulated, agreement } = simulator(options);
    const plots = [plot(simulated, 2, [0.6, 0.75, 1]), plot(simulated, 11, [0.25, 0.6, 0.75, 1])];
    const cases = [
      [18, 0.75],
      [24, 0.6],
    ] as const;
    return {
      claims: [
        numericClaim({
          id: 'skew',
          statement: '18 global nodes are slowed when one of 11 idle nodes gets 75% of the requests',
          published: 12,
          measured: slowdown(approximate, 18, 11, 0.75),
          unit: '%',
          tolerance: { absolute: 1 },
          reason:
            "The paper does not name its approximation. Schweitzer's overstates queues near saturation: exact analysis " +
            'gives 13.1%, and the simulator bears that out. The last point cannot be traced from the text.',
        }),
        wordedClaim({
          id: 'similar-skew',
          statement: '24 nodes at 60% are slowed nearly as much: the ratio of the two slowdowns',
          published: 'nearly the same',
          measured: slowdown(approximate, 24, 11, 0.6) / slowdown(approximate, 18, 11, 0.75),
          between: [0.75, 1.25],
        }),
        agreement(),
      ],
      tables: [
        {
          title: 'Increase in execution time with 11 idle nodes (%)',
          columns: ['Global nodes', 'Skew', 'Schweitzer', 'Exact', 'Simulated'],
          rows: cases.map(([clients, skew]) => [
            clients,
            skew,
            ...[approximate, exact, simulated].map((solve) => slowdown(solve, clients, 11, skew)),
          ]),
        },
      ],
      plots,
    };
  },
});
