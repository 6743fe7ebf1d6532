import { cpuOf } from '../../actors/gms/addresses.ts';
import type { NodeClass } from '../../actors/gms/node-facts.ts';
import { node } from '../../actors/gms/node/machine.ts';
import { estimate, InputError, type Metrics, type Simulation, type Table } from '../../src/index.ts';
import { fellBehind, pacingOf } from './pacing.ts';

/** What a run measured of one node. */
export type NodeResult = Readonly<{
  name: string;
  /** `global` if its job ever paged, `local` if it ran one that did not, and otherwise `idle`. */
  class: NodeClass;
  /** How the run's time divides among the classes. Time spent down counts as idle. */
  idleSeconds: number;
  localSeconds: number;
  globalSeconds: number;
  /** Of its job, from the end of its warm-up; 0 if it finished none. */
  runSeconds: number;
  globalHits: number;
  diskFaults: number;
  /** Getpages and putpages. */
  served: number;
  /** The share of its CPU that the kernel took, over the whole run. */
  kernelShare: number;
  /** Its job's time, over that time less its waits for the kernel; null without a job. */
  slowdown: number | null;
}>;

/** What a run of a cluster measured. */
export type ClusterResult = Readonly<{
  references: number;
  localHits: number;
  /** `globalHits` + `diskFaults`. */
  faults: number;
  globalHits: number;
  /** Faults that went to a disk or to the NFS server, whose cache served `serverCacheHits` of them. */
  diskFaults: number;
  serverCacheHits: number;
  diskWrites: number;
  putpages: number;
  timeouts: number;
  epochs: number;
  /** Of the node that took longest, from the end of its warm-up. */
  runSeconds: number;
  /** The time of the trace's last request. This and the lags are null unless the run is paced and `measuresLag`. */
  traceSeconds: number | null;
  /** How late a request began on any node, at worst and at its end. Its own service is no part of that. */
  maxLagSeconds: number | null;
  finalLagSeconds: number | null;
  meanFaultSeconds: number;
  p99FaultSeconds: number;
  networkBytes: number;
  /** The node that served most pages, and the share of its CPU that the kernel took. */
  busiestServer: string | null;
  busiestServerUtilization: number;
  /** The mean `slowdown` of the local nodes; null if there is none. */
  localSlowdown: number | null;
  nodes: readonly NodeResult[];
}>;

function nodeResult(metrics: Metrics, name: string, nowMicros: number): NodeResult {
  const busyMicros = metrics.meanLevel('busy', name) * nowMicros;
  const globalMicros = Math.min(busyMicros, metrics.total('pagingMicros', name));
  const waitMicros = metrics.total('cpu.waitMicros', cpuOf(name));
  return {
    name,
    class: globalMicros > 0 ? 'global' : busyMicros > 0 ? 'local' : 'idle',
    idleSeconds: (nowMicros - busyMicros) / 1e6,
    localSeconds: (busyMicros - globalMicros) / 1e6,
    globalSeconds: globalMicros / 1e6,
    runSeconds: metrics.total('runMicros', name) / 1e6,
    globalHits: metrics.total('globalHits', name),
    diskFaults: metrics.total('diskFaults', name),
    served: metrics.total('served', name),
    kernelShare: nowMicros > 0 ? metrics.total('cpu.kernelMicros', cpuOf(name)) / nowMicros : 0,
    slowdown: busyMicros > waitMicros ? busyMicros / (busyMicros - waitMicros) : null,
  };
}

export function clusterResult({ metrics, world, nowMicros }: Simulation): ClusterResult {
  if (metrics.total('stalls') > 0) {
    throw new InputError(
      'a node has waited in vain for the NFS server; the timeline must restart or repair it',
    );
  }
  const nodes = world.all(node).map(({ address }) => nodeResult(metrics, address, nowMicros));
  const mostServed = Math.max(1, ...nodes.map(({ served }) => served));
  const busiest = nodes.find(({ served }) => served === mostServed);
  const slowdowns = nodes.flatMap((each) => (each.class === 'local' ? (each.slowdown ?? []) : []));
  const localHits = metrics.total('localHits');
  const globalHits = metrics.total('globalHits');
  const diskFaults = metrics.total('diskFaults');
  const { mean, p99 } = metrics.distribution('faultMicros');
  return {
    references: localHits + globalHits + diskFaults,
    localHits,
    faults: globalHits + diskFaults,
    globalHits,
    diskFaults,
    serverCacheHits: metrics.total('serverCacheHits'),
    diskWrites: metrics.total('diskWrites'),
    putpages: metrics.total('putpages'),
    timeouts: metrics.total('timeouts'),
    epochs: metrics.total('epochs'),
    runSeconds: Math.max(...nodes.map(({ runSeconds }) => runSeconds)),
    ...pacingOf(world),
    meanFaultSeconds: mean / 1e6,
    p99FaultSeconds: p99 / 1e6,
    networkBytes: metrics.total('link.bytes'),
    busiestServer: busiest?.name ?? null,
    busiestServerUtilization: busiest?.kernelShare ?? 0,
    localSlowdown: slowdowns.length > 0 ? estimate(slowdowns).mean : null,
    nodes,
  };
}

type Runs = readonly { readonly label: string; readonly result: ClusterResult }[];

const pacedNote =
  "A paced run's time depends on the trace's times. Compare faults and fault times, or add --no-paced for a speed-up.";
const seeksNote =
  'Some runs use the disks about as often as none does, and yet take another time. The usual cause is the order of the accesses, which decides the seeks, and not global memory.';

/** Nodes that share the server's disk may by chance take turns along one run of blocks. */
function differBySeeks([baseline, ...others]: Runs): boolean {
  if (baseline?.label !== 'none') return false;
  const change = (run: ClusterResult, measure: (result: ClusterResult) => number): number =>
    Math.abs(measure(run) / measure(baseline.result) - 1);
  return others.some(
    ({ result }) =>
      change(result, ({ diskFaults, diskWrites }) => diskFaults + diskWrites) < 0.03 &&
      change(result, ({ runSeconds }) => runSeconds) > 0.1,
  );
}

export function tabulateClusters(runs: Runs): Table {
  const baseline = runs[0];
  const compared = runs.length > 1;
  // A paced run lasts as long as its trace, or as its backlog, so a ratio of such times says nothing of a policy.
  const isPaced = runs.some(({ result }) => result.traceSeconds !== null);
  const hasSpeedUp = compared && !isPaced;
  const note = isPaced ? pacedNote : differBySeeks(runs) ? seeksNote : undefined;
  const hasLag = runs.some(({ result }) => fellBehind(result));
  const hasLocalJobs = runs.some(({ result }) => result.localSlowdown !== null);
  const columns = [
    ...(compared ? ['Run'] : []),
    'Local hits',
    'Global hits',
    'Disk faults',
    'Disk writes',
    'Fault (ms)',
    'Run time (s)',
  ];
  return {
    ...(compared && note !== undefined && { note }),
    columns: [
      ...columns,
      ...(hasLag ? ['Most behind (s)'] : []),
      ...(hasSpeedUp ? ['Speed-up'] : []),
      'Busiest server',
      ...(hasLocalJobs ? ['Local slowdown'] : []),
    ],
    rows: runs.map(({ label, result }) => [
      ...(compared ? [label] : []),
      result.localHits,
      result.globalHits,
      result.diskFaults,
      result.diskWrites,
      result.meanFaultSeconds * 1000,
      result.runSeconds,
      ...(hasLag ? [result.maxLagSeconds] : []),
      ...(hasSpeedUp
        ? [result.runSeconds > 0 ? (baseline?.result.runSeconds ?? 0) / result.runSeconds : null]
        : []),
      result.busiestServer &&
        `${result.busiestServer}, ${(100 * result.busiestServerUtilization).toFixed(1)}% CPU`,
      ...(hasLocalJobs ? [result.localSlowdown] : []),
    ]),
  };
}
