import { sizeMetrics, sizes, type Size } from '../../actors/placement/measure.ts';
import { declinedPrefix } from '../../actors/placement/site.ts';
import type { Metrics, Simulation } from '../../src/index.ts';
import type { Strategy } from './parameters.ts';
import type { Workload } from './workload.ts';

/** A mean is null where there is none: no such process finished, or the backlog grows without bound. */
type Mean = number | null;

export type PlacementResult = Readonly<
  Record<
    'jobs' | 'skippedJobs' | 'processes' | 'unfinishedProcesses' | 'demandSeconds' | 'cpuSeconds',
    number
  > &
    Record<'migrations' | 'remoteStarts' | 'checkpoints' | 'revivals' | 'broadcasts', number> &
    Record<
      'meanResponseSeconds' | 'p99ResponseSeconds' | `${Size}ResponseSeconds` | `${Size}Slowdown`,
      Mean
    > &
    Record<`${Size}Processes`, number> & { stable: boolean; notes: string[] }
>;

function isUnstable(
  metrics: Metrics,
  { offered, unmovableShare = 0 }: Workload,
  strategy: Strategy,
): boolean {
  if (!offered || offered.busy < 1) return false;
  if (offered.all >= 1 || strategy === 'none') return true;
  const onlyMigrates = strategy === 'migration' || strategy === 'high-load';
  if (onlyMigrates && offered.busy * unmovableShare >= 1) return true;
  // The strategy may or may not shed enough. A backlog that grows steadily is 3 times as large in the second half.
  return metrics.total('lateBacklogMicros') > 2 * metrics.total('earlyBacklogMicros');
}

function declinedNotes(metrics: Metrics): string[] {
  return Object.keys(metrics.all())
    .filter((name) => name.startsWith(declinedPrefix))
    .map(
      (name) => `Not moved or checkpointed (${metrics.total(name)}×): ${name.slice(declinedPrefix.length)}.`,
    );
}

export function resultOf(
  { metrics, nowMicros }: Simulation,
  workload: Workload,
  strategy: Strategy,
): PlacementResult {
  const unstable = isUnstable(metrics, workload, strategy);
  // A log is finite, so its means are facts about it, however overloaded the cluster.
  const hasMeans = !unstable || workload.log !== undefined;
  const read = (metric: string, unit: number, statistic: 'mean' | 'p99' = 'mean'): Mean => {
    const distribution = metrics.distribution(metric);
    return hasMeans && distribution.count > 0 ? distribution[statistic] / unit : null;
  };
  const bySize = <Suffix extends string, T>(
    suffix: Suffix,
    value: (size: Size) => T,
  ): Record<`${Size}${Suffix}`, T> =>
    Object.fromEntries(sizes.map((size) => [size + suffix, value(size)])) as Record<`${Size}${Suffix}`, T>;
  const busyMicros = workload.hosts.reduce(
    (sum, host) => sum + Math.round(metrics.meanLevel('busy', `${host}.cpu`) * nowMicros),
    0,
  );
  const processes = metrics.total('processes');
  const unfinished = processes - metrics.distribution('responseMicros').count;
  const notes = [...workload.notes, ...declinedNotes(metrics)];
  if (unstable) {
    const consequence = hasMeans
      ? 'the means describe this log alone, and would grow with a longer one'
      : 'there is no mean';
    notes.push(`Unstable: work arrives faster than it is done, so ${consequence}.`);
  }
  if (unfinished > 0)
    notes.push(
      `The means leave out ${unfinished} processes that wait for a host that stayed down or cut off.`,
    );
  return {
    ...(workload.log ?? { jobs: processes, skippedJobs: 0 }),
    processes,
    unfinishedProcesses: unfinished,
    stable: !unstable,
    meanResponseSeconds: read('responseMicros', 1e6),
    p99ResponseSeconds: read('responseMicros', 1e6, 'p99'),
    ...bySize('ResponseSeconds', (size) => read(sizeMetrics[size].response, 1e6)),
    ...bySize('Slowdown', (size) => read(sizeMetrics[size].slowdown, 1)),
    ...bySize('Processes', (size) => metrics.distribution(sizeMetrics[size].response).count),
    migrations: metrics.total('migrations'),
    remoteStarts: metrics.total('remoteStarts'),
    checkpoints: metrics.total('checkpoints'),
    revivals: metrics.total('revivals'),
    broadcasts: metrics.total('broadcasts'),
    demandSeconds: metrics.total('demandMicros') / 1e6,
    cpuSeconds: busyMicros / 1e6,
    notes,
  };
}
