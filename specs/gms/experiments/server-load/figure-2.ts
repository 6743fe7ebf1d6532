import { defineExperiment, numericClaim } from '../../../../src/index.ts';
import { wordedClaim } from '../global-memory/published.ts';
import {
  approximate,
  clientAxis,
  curveWithPoints,
  diskLine,
  modelWorkload,
  paper,
  simulator,
  upTo,
  type Solver,
} from './network.ts';

const busyPercent = (solve: Solver, clients: number): number =>
  100 * Math.max(...solve(clients, [1]).utilization);
const responseMillis = (solve: Solver, clients: number): number => 1000 * solve(clients, [1]).responseSeconds;

export const figure2 = defineExperiment({
  paper,
  id: 'figure-2',
  title: 'Many global nodes on one idle node',
  workload: modelWorkload,
  run(options) {
    const { simulated, agreement } = simulator(options);
    const marked = [1, 4, 7, 12, 18, 24];
    const busy = curveWithPoints('idle node', simulated, marked, busyPercent);
    const response = curveWithPoints('getpage', simulated, marked, responseMillis);
    const shortfalls = upTo(7).map(
      (n) => 1 - busyPercent(approximate, n) / (n * busyPercent(approximate, 1)),
    );
    return {
      claims: [
        numericClaim({
          id: 'utilization',
          statement: 'In the model, seven global nodes keep the idle node busy',
          published: 51,
          measured: busyPercent(approximate, 7),
          unit: '%',
          tolerance: { absolute: 1 },
        }),
        wordedClaim({
          id: 'linear',
          statement:
            'Utilisation grows linearly up to seven nodes: the largest shortfall from a straight line',
          published: 'linear',
          measured: 100 * Math.max(...shortfalls),
          unit: '%',
          between: [0, 5],
        }),
        agreement(),
      ],
      plots: [
        {
          kind: 'lines',
          title: 'Utilisation of the idle node',
          x: clientAxis,
          y: { label: 'Utilisation', unit: '%' },
          series: [...busy, { name: 'prototype', source: 'published', points: [{ x: 7, y: 56 }] }],
        },
        {
          kind: 'lines',
          title: 'Response time of a getpage',
          x: clientAxis,
          y: { label: 'Response', unit: 'ms' },
          series: response,
          references: [diskLine],
        },
      ],
    };
  },
});
