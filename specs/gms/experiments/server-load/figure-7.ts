import { globalLruPolicy } from '../../../../actors/gms/policies/global-lru.ts';
import { naivePolicy } from '../../../../actors/gms/policies/naive.ts';
import type { PlacementPolicy } from '../../../../actors/gms/policy.ts';
import { parseFault, qualitativeClaim, simulate } from '../../../../src/index.ts';
import {
  allApplications,
  databaseNote,
  programsNote,
  defineReplay,
  type Application,
} from '../global-memory/applications.ts';
import { alphaCluster, mean, nodeFor, runMicros } from '../global-memory/runs.ts';
import { paper } from './network.ts';

/** Shares of the program's pages: on its own node, on each of two idle nodes, and on the one that joins. */
const configurations = [
  { name: 'a third joins', local: 1 / 3, idle: 1 / 6, joining: 1 / 3 },
  { name: 'two thirds join', local: 1 / 9, idle: 1 / 9, joining: 2 / 3 },
] as const;

/** How much longer the program takes under naive balancing than under global LRU, in percent. */
function increase(
  application: Application,
  { local, idle, joining }: (typeof configurations)[number],
): number {
  const sized = (share: number): { frames: number } => ({ frames: Math.ceil(share * application.pages) });
  const nodes = [
    { ...nodeFor(application), ...sized(local) },
    sized(idle),
    sized(idle),
    { ...sized(joining), offline: true },
  ];
  const micros = (policy: PlacementPolicy, joinMicros?: number): number => {
    const timeline = joinMicros === undefined ? [] : [{ atMicros: joinMicros, fault: parseFault('join n3') }];
    return runMicros(simulate({ ...alphaCluster({ nodes, policy, masters: true }), timeline }));
  };
  const joinMicros = micros(globalLruPolicy) / 3;
  return 100 * (micros(naivePolicy, joinMicros) / micros(globalLruPolicy, joinMicros) - 1);
}

export const figure7 = defineReplay({
  paper,
  id: 'figure-7',
  title: 'Naive balancing when an idle node joins',
  workload: `${programsNote} ${databaseNote} The node joins a third of the way through the time that the program takes without it.`,
  run(options) {
    const applications = allApplications(options);
    const series = configurations.map((configuration) => ({
      name: configuration.name,
      points: applications.map((application) => ({
        x: application.name,
        y: increase(application, configuration),
      })),
    }));
    const means = series.map(({ points }) => mean(points.map(({ y }) => y)));
    return {
      claims: [
        qualitativeClaim({
          id: 'too-timid',
          statement: 'Naive balancing uses new memory too slowly, and programs take longer than under LRU',
          published: 'longer',
          measured: means.map((percent) => `${percent.toFixed(1)}%`).join(' and '),
          test: 'the mean increase is above 1% in both configurations',
          holds: means.every((percent) => percent > 1),
        }),
      ],
      plots: [
        {
          kind: 'bars',
          title: 'Naive balancing against global LRU',
          x: { label: 'Program' },
          y: { label: 'Increase in execution time', unit: '%' },
          series,
        },
      ],
    };
  },
});
