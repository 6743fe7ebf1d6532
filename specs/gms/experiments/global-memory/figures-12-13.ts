import { cpuOf } from '../../../../actors/gms/addresses.ts';
import { numericClaim, present, Simulation, type Plot } from '../../../../src/index.ts';
import { nodeName } from '../../system.ts';
import { database, databaseNote, defineReplay, type Application } from './applications.ts';
import { wordedClaim } from './published.ts';
import { alphaCluster, framesNeeded, mean, nativeMicros, nodeFor, paper, runMicros } from './runs.ts';

interface Load {
  readonly clients: number;
  readonly speedUp: number;
  readonly operationsPerSecond: number;
  readonly cpuPercent: number;
}

function loadOf(application: Application, native: number, clients: number, seed: number): Load {
  const active = Array.from({ length: clients }, () => nodeFor(application));
  const nodes = [...active, { frames: 2 * clients * framesNeeded(application) }];
  const simulation = new Simulation(alphaCluster({ nodes }), { seed });
  const { metrics } = simulation;
  const server = nodeName(clients);
  const readings = (): { micros: number; served: number; busy: number } => ({
    micros: simulation.nowMicros,
    served: metrics.total('served', server),
    busy: metrics.total('cpu.kernelMicros', cpuOf(server)),
  });
  // Until then the clients only load their pages from disk.
  while (metrics.total('globalHits') === 0 && !simulation.finished) simulation.advance(1);
  const start = readings();
  simulation.run();
  const end = readings();
  const micros = Math.max(1, end.micros - start.micros);
  return {
    clients,
    speedUp: mean(active.map((_, peer) => native / runMicros(simulation, peer))),
    operationsPerSecond: (1e6 * (end.served - start.served)) / micros,
    cpuPercent: (100 * (end.busy - start.busy)) / micros,
  };
}

export const figures12And13 = defineReplay({
  paper,
  id: 'figures-12-13',
  title: 'Seven clients on one idle node',
  workload: `${databaseNote} The idle node's load is taken from the first global hit on.`,
  run(options) {
    const application = database(options);
    const native = nativeMicros(application);
    const loads = [1, 3, 5, 7].map((clients) => loadOf(application, native, clients, options.seed));
    const [one, seven] = [present(loads[0], 'one client'), present(loads.at(-1), 'seven clients')];
    const plot = (title: string, y: Plot['y'], key: keyof Load, published?: number): Plot => ({
      kind: 'lines',
      title,
      x: { label: 'Clients' },
      y,
      series: [
        { name: 'gms', points: loads.map((load) => ({ x: load.clients, y: load[key] })) },
        ...(published
          ? [{ name: 'gms', source: 'published', points: [{ x: 7, y: published }] } as const]
          : []),
      ],
    });
    const tolerance = { relative: 0.1 };
    return {
      claims: [
        wordedClaim({
          id: 'speed-up',
          statement: 'Seven clients lower the speed-up only moderately: its ratio to that of one',
          published: 'moderately lower',
          measured: seven.speedUp / one.speedUp,
          between: [0.8, 1],
        }),
        numericClaim({
          id: 'operations',
          statement: 'Getpages and putpages at the idle node',
          published: 2880,
          measured: seven.operationsPerSecond,
          unit: 'per second',
          tolerance,
          reason:
            '2,880 a second is a fault every 4.9 ms on each client, its latency included. Voelker et al. take 5 ms as the time between faults ' +
            'without it, as our generator does. With 1.85 ms of latency on top, seven clients make 2,040.',
          calibration: true,
        }),
        numericClaim({
          id: 'operation-cost',
          statement: 'Its CPU time for each',
          published: 194,
          measured: (1e4 * seven.cpuPercent) / seven.operationsPerSecond,
          unit: 'µs',
          tolerance,
          reason:
            'Tables 1 and 2 give the target 80 µs for a getpage and 178 for a putpage, a mean of 129. They do not separate the network software ' +
            'from the hardware, so the simulator charges both to the link and not to the CPU.',
          calibration: true,
        }),
        numericClaim({
          id: 'cpu',
          statement: 'The share of its CPU that they take',
          published: 56,
          measured: seven.cpuPercent,
          unit: '%',
          tolerance,
          reason: 'It is the product of the two figures above: 2,040 × 129 µs, against 2,880 × 194 µs.',
          calibration: true,
        }),
      ],
      plots: [
        plot('Speed-up of the clients', { label: 'Speed-up' }, 'speedUp'),
        plot(
          'Requests at the idle node',
          { label: 'Operations', unit: 'per second' },
          'operationsPerSecond',
          2880,
        ),
        plot('CPU of the idle node', { label: 'Utilisation', unit: '%' }, 'cpuPercent', 56),
      ],
    };
  },
});
