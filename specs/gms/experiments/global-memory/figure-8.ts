import { removePage } from '../../../../actors/gms/age-queue.ts';
import { nodeRecipes } from '../../../../actors/gms/node/context.ts';
import { node } from '../../../../actors/gms/node/machine.ts';
import {
  numericClaim,
  parseFault,
  present,
  simulate,
  type Simulation,
  type TimedFault,
} from '../../../../src/index.ts';
import { nodeName } from '../../system.ts';
import { database, databaseNote, pageBytes, defineReplay, type Application } from './applications.ts';
import {
  alphaCluster,
  firstJobEnds,
  framesNeeded,
  loopingNode,
  nativeMicros,
  nodeFor,
  paper,
  runMicros,
} from './runs.ts';

/** The paper keeps the idle memory constant. So a node that turns idle frees its pages, as when a program exits. */
const freeingNode = node.provide({
  actions: {
    pause: nodeRecipes.action((context) => {
      context.paused = true;
      context.free += context.local.frames.size;
      for (const page of [...context.local.frames.keys()]) removePage(context.local, page);
    }),
  },
});

/** At each change the node that has been busy longest turns idle, and the one idle longest turns busy. */
function changes(periodSeconds: number, untilMicros: number): TimedFault[] {
  const periodMicros = 1e6 * periodSeconds;
  return Array.from({ length: Math.floor(untilMicros / periodMicros) }, (_, change) =>
    [`idle ${nodeName(1 + (change % 8))}`, `busy ${nodeName(1 + ((change + 4) % 8))}`].map((text) => ({
      atMicros: (change + 1) * periodMicros,
      fault: parseFault(text),
    })),
  ).flat();
}

function runUnder(
  application: Application,
  timeline: TimedFault[],
  machine: typeof node,
  seed: number,
): Simulation {
  const pages = Math.ceil((1.5 * framesNeeded(application)) / 4);
  const others = Array.from({ length: 8 }, (_, index) => ({
    ...loopingNode(pages, 0, 0),
    paused: index >= 4,
    machines: { node: machine },
  }));
  const cluster = alphaCluster({
    nodes: [nodeFor(application), ...others],
    tuning: { quantumMicros: 20_000 },
  });
  return simulate({ ...cluster, timeline, until: firstJobEnds }, { seed });
}

export const figure8 = defineReplay({
  paper,
  id: 'figure-8',
  title: 'Nodes that change between idle and busy',
  workload: `${databaseNote} Four of eight other nodes loop over all their memory, and the four idle ones have 1.5 times what it needs.`,
  run(options) {
    const application = database(options);
    const native = nativeMicros(application);
    const steady = native / runMicros(runUnder(application, [], node, options.seed));
    const curve = (periods: number[], machine: typeof node): { x: number; y: number; moved: number }[] =>
      periods.map((x) => {
        const run = runUnder(application, changes(x, 2 * native), machine, options.seed);
        const movedPages = run.metrics.total('putpages') - run.metrics.total('putpages', nodeName(0));
        return { x, y: native / runMicros(run), moved: (movedPages * pageBytes * x) / runMicros(run) };
      });
    const points = curve([1, 5, 10, 20, 30], freeingNode);
    const at = (seconds: number): number =>
      present(
        points.find(({ x }) => x === seconds),
        'a period',
      ).y;
    return {
      text: 'The claims take a node that turns idle to free its pages, since the paper keeps the idle memory constant. If they only age, they stay younger than the pages that seek a home when changes are frequent, and GMS leaves them alone.',
      claims: [
        numericClaim({
          id: 'every-second',
          statement: 'Speed-up with a change every second',
          published: 1.9,
          measured: at(1),
          tolerance: { relative: 0.2 },
          reason:
            'A change moves 70 MB in the paper, and 2.4 MB here, where memory is scaled down and a node that turns busy fills up only as fast as its disk reads.',
        }),
        numericClaim({
          id: 'slow-changes',
          statement: 'Speed-up lost to a change every 20 to 30 s',
          published: 4,
          measured: 100 * (1 - (at(20) + at(30)) / 2 / steady),
          unit: '%',
          tolerance: { absolute: 4 },
        }),
      ],
      tables: [
        {
          columns: ['Time between changes (s)', 'Speed-up', 'Global pages moved by a change (MB)'],
          rows: points.map(({ x, y, moved }) => [x, y, moved]),
        },
      ],
      plots: [
        {
          kind: 'lines',
          title: 'One active node and eight that change',
          x: { label: 'Time between changes', unit: 's' },
          y: { label: 'Speed-up' },
          series: [
            { name: 'pages only age', points: curve([1, 10, 20, 30], node) },
            { name: 'pages are freed', points },
            { name: 'pages are freed', source: 'published', points: [{ x: 1, y: 1.9 }] },
          ],
          references: [{ axis: 'y', value: steady, label: 'no changes' }],
        },
      ],
    };
  },
});
