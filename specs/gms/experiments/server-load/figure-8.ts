import { defineExperiment, numericClaim, present, type Plot, type Series } from '../../../../src/index.ts';
import { wordedClaim } from '../global-memory/published.ts';
import { approximate, even, modelWorkload, paper, simulator, upTo, type Solver } from './network.ts';

const clientCounts = [1, ...upTo(12).map((step) => 3 * step)];
const localShares = [0.05, 0.15, 0.3, 0.4, 0.5, 0.7];
const minorShares = localShares.filter((share) => share < 0.5);

/** In percent: a local node's utilisation, and the response time saved. There are `each` nodes of either kind. */
function tradeOff(
  solve: Solver,
  each: number,
  localShare: number,
  clients: number,
): { x: number; y: number } {
  const routing = (share: number): number[] =>
    [1 - share, share].flatMap((part) => even(each).map((one) => one * part));
  const { responseSeconds, utilization } = solve(clients, routing(localShare));
  return {
    x: 100 * present(utilization.at(-1), 'a local node'),
    y: 100 * (1 - responseSeconds / solve(clients, routing(0)).responseSeconds),
  };
}

/** The number of global nodes at which the improvement is greatest, averaged over the shares below a half. */
function peak(each: number): number {
  const peaks = minorShares.map((share) => {
    const gains = clientCounts.map((clients) => tradeOff(approximate, each, share, clients).y);
    return present(clientCounts[gains.indexOf(Math.max(...gains))], 'the peak');
  });
  return peaks.reduce((sum, clients) => sum + clients) / peaks.length;
}

function plot(simulated: Solver, each: number, marked: readonly number[]): Plot {
  return {
    kind: 'lines',
    title: `${each} idle and ${each} local, under 1 to 36 global nodes`,
    x: { label: 'Utilisation of a local node', unit: '%' },
    y: { label: 'Improvement in response', unit: '%' },
    series: localShares.flatMap((share): Series[] => {
      const name = `P(local) = ${share}`;
      return [
        { name, source: 'model', points: clientCounts.map((n) => tradeOff(approximate, each, share, n)) },
        { name, points: marked.map((n) => tradeOff(simulated, each, share, n)) },
      ];
    }),
    note: `Simulated at ${marked.join(' and ')} global nodes.`,
  };
}

export const figure8 = defineExperiment({
  paper,
  id: 'figure-8',
  title: 'What local nodes gain as servers, and what it costs them',
  workload: modelWorkload,
  run(options) {
    const { simulated, agreement } = simulator(options);
    const plots = [plot(simulated, 1, [9, 36]), plot(simulated, 10, [36])];
    const limit = (share: number): number => tradeOff(approximate, 1, share, 10_000).x;
    const peakClaim = { published: 18, unit: 'global nodes', tolerance: { absolute: 3 } };
    return {
      claims: [
        numericClaim({
          ...peakClaim,
          id: 'peak-ten-each',
          statement: 'Where the improvement peaks, with ten idle and ten local nodes as the text says',
          measured: peak(10),
          reason:
            'Ten idle nodes are far from saturation at 36 global nodes, so the improvement is still rising there. ' +
            'The peak that the paper describes appears with one node of each kind, which its caption also suggests.',
        }),
        numericClaim({
          ...peakClaim,
          id: 'peak-one-each',
          statement: 'The same, with one of each',
          measured: peak(1),
        }),
        wordedClaim({
          id: 'asymptote',
          statement:
            "Below P = 0.5 a local node's utilisation levels off: the largest gap from P/(1 − P) at 10,000 nodes",
          published: 'levels off',
          measured: Math.max(
            ...minorShares.map((share) => Math.abs(limit(share) - (100 * share) / (1 - share))),
          ),
          unit: 'points',
          between: [0, 1],
        }),
        numericClaim({
          id: 'saturation',
          statement: 'From P = 0.5 it rises to full',
          published: 100,
          measured: Math.min(limit(0.5), limit(0.7)),
          unit: '%',
          tolerance: { absolute: 1 },
        }),
        agreement(),
      ],
      plots,
    };
  },
});
