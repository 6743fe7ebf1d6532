import { simulate } from '../../../../src/index.ts';
import { allApplications, databaseNote, programsNote, defineReplay } from './applications.ts';
import { wordedClaim } from './published.ts';
import {
  alphaCluster,
  framesNeeded,
  idleNodes,
  mean,
  nativeMicros,
  nodeFor,
  paper,
  runMicros,
} from './runs.ts';

export const figure7 = defineReplay({
  paper,
  id: 'figure-7',
  title: 'Speed-up against the size of the cluster',
  workload: `Of every five nodes two are idle, with 1.25 times the memory that the other three need. ${programsNote} ${databaseNote}`,
  run(options) {
    const applications = allApplications(options);
    const trio = [...applications, ...applications, ...applications].slice(0, 3);
    const needed = 3 * mean(trio.map(framesNeeded));
    const runs = (options.quick ? [1, 2] : [1, 2, 3, 4]).map((groups) => {
      const active = Array.from({ length: groups }, () => trio).flat();
      const nodes = [...active.map(nodeFor), ...idleNodes(2 * groups, 1.25 * groups * needed)];
      return {
        active,
        simulation: simulate(alphaCluster({ nodes }), { seed: options.seed }),
        size: nodes.length,
      };
    });
    const series = applications.map((application) => {
      const native = nativeMicros(application);
      const points = runs.map(({ active, simulation, size }) => ({
        x: size,
        y: mean(
          active.flatMap((each, peer) => (each === application ? native / runMicros(simulation, peer) : [])),
        ),
      }));
      return { name: application.name, points };
    });
    const spreads = series.map(({ points }) => {
      const values = points.map(({ y }) => y);
      return 100 * (1 - Math.min(...values) / Math.max(...values));
    });
    return {
      claims: [
        wordedClaim({
          id: 'constant',
          statement: "Speed-up is nearly constant from 5 to 20 nodes: the widest spread of any program's",
          published: 'nearly constant',
          measured: Math.max(...spreads),
          unit: '%',
          between: [0, 10],
        }),
      ],
      plots: [
        {
          kind: 'lines',
          title: 'Three programs at once',
          x: { label: 'Nodes' },
          y: { label: 'Speed-up' },
          series,
        },
      ],
    };
  },
});
