import { present, simulate } from '../../../../src/index.ts';
import {
  allApplications,
  databaseNote,
  programsNote,
  defineReplay,
  type Application,
} from './applications.ts';
import { wordedClaim } from './published.ts';
import { alphaCluster, framesNeeded, idleNodes, nativeMicros, nodeFor, paper, runMicros } from './runs.ts';

/** Idle memory, as a share of what the application needs. */
const shares = [0, 0.125, 0.25, 0.5, 0.75, 1, 1.25, 2];

function speedUps(application: Application, seed: number): number[] {
  const native = nativeMicros(application);
  return shares.map((share) => {
    const nodes = [nodeFor(application), ...idleNodes(8, share * framesNeeded(application))];
    return native / runMicros(simulate(alphaCluster({ nodes }), { seed }));
  });
}

export const figure6 = defineReplay({
  paper,
  id: 'figure-6',
  title: 'Speed-up against idle memory',
  workload: `${programsNote} ${databaseNote}`,
  run(options) {
    const curves = allApplications(options).map((application) => {
      const values = speedUps(application, options.seed);
      const at = (share: number): number => present(values[shares.indexOf(share)], 'a speed-up');
      return { name: application.name, at };
    });
    const farthestFromOne = (values: number[]): number =>
      values.reduce((a, b) => (Math.abs(a - 1) > Math.abs(b - 1) ? a : b));
    return {
      claims: [
        ...curves.map(({ name, at }) =>
          wordedClaim({
            id: `speed-up-${name.replace(/\W.*/, '').toLowerCase()}`,
            statement: `With ample idle memory, speed-ups are 1.5 to 3.5: ${name}`,
            published: '1.5 to 3.5',
            measured: at(2),
            between: [1.5, 3.5],
          }),
        ),
        wordedClaim({
          id: 'no-idle-memory',
          statement: 'With no idle memory GMS changes little: the speed-up farthest from 1',
          published: 'comparable',
          measured: farthestFromOne(curves.map(({ at }) => at(0))),
          between: [0.9, 1.1],
        }),
        wordedClaim({
          id: 'plateau',
          statement:
            'Beyond what is needed, more changes nothing: speed-up at twice that over speed-up at 1.25 times',
          published: 'no change',
          measured: farthestFromOne(curves.map(({ at }) => at(2) / at(1.25))),
          between: [0.95, 1.05],
        }),
      ],
      plots: [
        {
          kind: 'lines',
          title: 'One active node and eight idle ones',
          x: { label: 'Idle memory', unit: '% of what is needed' },
          y: { label: 'Speed-up' },
          series: curves.map(({ name, at }) => ({
            name,
            points: shares.map((share) => ({ x: 100 * share, y: at(share) })),
          })),
          references: [
            { axis: 'y', value: 1.5, label: 'least published' },
            { axis: 'y', value: 3.5, label: 'most published' },
          ],
        },
      ],
    };
  },
});
