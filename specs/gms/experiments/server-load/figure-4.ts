import { defineExperiment, numericClaim } from '../../../../src/index.ts';
import { wordedClaim } from '../global-memory/published.ts';
import {
  approximate,
  clientAxis,
  curveWithPoints,
  diskLine,
  even,
  modelWorkload,
  paper,
  simulator,
  upTo,
  type Solver,
} from './network.ts';

const responseMillis = (solve: Solver, clients: number, servers: number): number =>
  1000 * solve(clients, even(servers)).responseSeconds;

export const figure4 = defineExperiment({
  paper,
  id: 'figure-4',
  title: 'How many idle nodes a balanced load needs',
  workload: modelWorkload,
  run(options) {
    const { simulated, agreement } = simulator(options);
    const series = [1, 2, 3, 4, 6, 8].flatMap((servers) =>
      curveWithPoints(`${servers} idle`, simulated, [20, 45, 70], (solve, clients) =>
        responseMillis(solve, clients, servers),
      ),
    );
    return {
      claims: [
        numericClaim({
          id: 'eight-servers',
          statement: 'With eight idle nodes, response to 60 global nodes is this many times that to one',
          published: 2,
          measured: responseMillis(approximate, 60, 8) / responseMillis(approximate, 1, 8),
          tolerance: { relative: 0.1 },
        }),
        wordedClaim({
          id: 'more-than-three',
          statement:
            'More than three idle nodes are needed: the fewest that serve 70 global nodes faster than a disk',
          published: 'more than three',
          measured:
            upTo(70).findIndex((servers) => responseMillis(approximate, 70, servers) < diskLine.value) + 1,
          between: [4, 8],
        }),
        agreement(),
      ],
      plots: [
        {
          kind: 'lines',
          title: 'Response time of a getpage',
          x: clientAxis,
          y: { label: 'Response', unit: 'ms', log: true },
          series,
          references: [diskLine],
        },
      ],
    };
  },
});
