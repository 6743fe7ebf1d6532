import { defineExperiment, numericClaim, present, simulate } from '../../src/index.ts';
import {
  allApplications,
  databaseNote,
  programsNote,
  substitution,
  type Application,
} from './applications.ts';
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

export const figure6 = defineExperiment({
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
      ...substitution(options),
      claims: [
        ...curves.map(({ name, at }) =>
          numericClaim({
            id: `speed-up-${name.replace(/\W.*/, '').toLowerCase()}`,
            statement: `With ample idle memory, speed-ups are 1.5 to 3.5: ${name}`,
            published: 2.5,
            measured: at(2),
            tolerance: { between: [1.5, 3.5] },
          }),
        ),
        numericClaim({
          id: 'no-idle-memory',
          statement: 'With no idle memory GMS changes little: the speed-up farthest from 1',
          published: 1,
          measured: farthestFromOne(curves.map(({ at }) => at(0))),
          tolerance: { relative: 0.1 },
        }),
        numericClaim({
          id: 'plateau',
          statement:
            'Beyond what is needed, more changes nothing: speed-up at twice that over speed-up at 1.25 times',
          published: 1,
          measured: farthestFromOne(curves.map(({ at }) => at(2) / at(1.25))),
          tolerance: { relative: 0.05 },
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
