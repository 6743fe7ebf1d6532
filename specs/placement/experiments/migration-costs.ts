import { defineExperiment, numericClaim, present, Simulation, systemOf } from '../../../src/index.ts';
import { placementScenario } from '../scenario.ts';
import { paper } from './comparison.ts';

const placement = placementScenario();

/** From the command until the process, which is on m0, runs again. */
function secondsFor(command: string): number {
  const simulation = new Simulation(
    systemOf(placement, { machines: 3, processes: 'm0 60s', timeline: [{ at: '10s', do: command }] }),
  );
  const starts: number[] = [];
  simulation.notes$.subscribe(({ note, atMicros }) => note.type === 'started' && starts.push(atMicros / 1e6));
  simulation.run();
  return present(starts[1], 'the restart') - 10;
}

export const migrationCosts = defineExperiment({
  paper,
  id: 'figure-2.4',
  title: 'The time that migrate takes',
  workload: 'One process on an idle cluster. L is the machine on which the command is typed, and R another.',
  run() {
    const seconds = {
      'L→L': secondsFor('migrate m0 pid=1'),
      'L→R': secondsFor('migrate m0 pid=1 to=m1'),
      'R→L': secondsFor('migrate m1 pid=1 from=m0'),
      'R→R': secondsFor('migrate m2 pid=1 from=m0 to=m1'),
    };
    const calibration = true;
    return {
      claims: [
        numericClaim({
          id: 'local-to-remote',
          statement: 'L→R takes a little under 6 seconds',
          published: 6,
          measured: seconds['L→R'],
          unit: 's',
          tolerance: { between: [5.4, 6] },
          calibration,
        }),
        numericClaim({
          id: 'remote-to-remote',
          statement: 'R→R takes a little over 8 seconds',
          published: 8,
          measured: seconds['R→R'],
          unit: 's',
          tolerance: { between: [8, 8.8] },
          calibration,
        }),
        numericClaim({
          id: 'worst-ratio',
          statement: 'R→R takes up to three times as long as L→L',
          published: 3,
          measured: seconds['R→R'] / seconds['L→L'],
          tolerance: { between: [2.5, 3] },
          calibration,
        }),
      ],
      plots: [
        {
          kind: 'bars',
          title: 'Figure 2.4: real time of migrate',
          x: { label: 'From and to' },
          y: { label: 'Real time', unit: 's' },
          series: [{ name: 'migrate', points: Object.entries(seconds).map(([x, y]) => ({ x, y })) }],
        },
      ],
    };
  },
});
