import { fileProcess } from '../../actors/file-caching/process.ts';
import type { Simulation } from '../../src/index.ts';
import { addressOf } from './addresses.ts';
import { range } from './topology.ts';

/** Beyond these shares of the time, a queue is taken to grow for as long as the run lasts. */
const saturated = 0.98;
const crowded = 0.25;

export type FileCachingResult = {
  readonly stable: boolean;
  /** The response times are null where the run is unstable, or no process ended. */
  readonly meanResponseSeconds: number | null;
  readonly p99ResponseSeconds: number | null;
  readonly processes: number;
  readonly unfinishedProcesses: number;
  readonly reads: number;
  readonly writes: number;
  readonly cacheHits: number;
  readonly interceptedReads: number;
  readonly blocksCachedEnRoute: number;
  readonly copiesWritten: number;
  readonly cachesCreated: number;
  readonly cachesFlushed: number;
  readonly lockWaits: number;
  readonly bottleneck: string;
  readonly bottleneckUtilization: number;
  readonly notes: readonly string[];
};

export function resultOf(simulation: Simulation, machines: number): FileCachingResult {
  const { metrics, world, nowMicros, system } = simulation;
  const measuredMicros = nowMicros - (system.warmupMicros ?? 0);
  const bottleneck = [
    ...range(machines).flatMap((machine) => {
      const [disk, cpu] = [addressOf.disk(machine), addressOf.cpu(machine)];
      return [
        { address: disk, busy: metrics.meanLevel('disk.busy', disk) },
        { address: cpu, busy: metrics.total('cpu.kernelMicros', cpu) / measuredMicros },
      ];
    }),
    { address: addressOf.ethernet, busy: metrics.meanLevel('link.busy', addressOf.ethernet) },
  ].reduce((busiest, next) => (next.busy > busiest.busy ? next : busiest));
  const stable =
    bottleneck.busy < saturated &&
    range(machines).every(
      (machine) => metrics.meanLevel('arrivals.full', addressOf.arrivals(machine)) < crowded,
    );
  const { count, mean, p99 } = metrics.distribution('responseMicros');
  const seconds = (micros: number): number | null => (stable && count > 0 ? micros / 1e6 : null);
  return {
    stable,
    meanResponseSeconds: seconds(mean),
    p99ResponseSeconds: seconds(p99),
    processes: count,
    unfinishedProcesses: world.all(fileProcess).filter(({ context }) => context.job).length,
    reads: metrics.total('reads'),
    writes: metrics.total('writes'),
    cacheHits: metrics.total('cacheHits'),
    interceptedReads: metrics.total('interceptedReads'),
    blocksCachedEnRoute: metrics.total('blocksCachedEnRoute'),
    copiesWritten: metrics.total('copiesWritten'),
    cachesCreated: metrics.total('cachesCreated'),
    cachesFlushed: metrics.total('cachesFlushed'),
    lockWaits: metrics.total('lockWaits'),
    bottleneck: bottleneck.address,
    bottleneckUtilization: bottleneck.busy,
    notes: stable ? [] : ['Unstable: work arrives faster than it is done, so there is no mean.'],
  };
}
