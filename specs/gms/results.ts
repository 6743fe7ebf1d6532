import { cpuOf } from '../../actors/gms/addresses.ts';
import { node } from '../../actors/gms/node/machine.ts';
import { InputError, type Simulation, type Table } from '../../src/index.ts';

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
  meanFaultSeconds: number;
  p99FaultSeconds: number;
  networkBytes: number;
  /** The node that served most pages, and the share of its CPU that the kernel took. */
  busiestServer: string | null;
  busiestServerUtilization: number;
}>;

export function clusterResult({ metrics, world, nowMicros }: Simulation): ClusterResult {
  if (metrics.total('stalls') > 0) {
    throw new InputError(
      'a node has waited in vain for the NFS server; the timeline must restart or repair it',
    );
  }
  const hosts = world.all(node).map(({ address }) => address);
  const served = hosts.map((host) => metrics.total('served', host));
  const busiest = metrics.total('served') > 0 ? hosts[served.indexOf(Math.max(...served))] : undefined;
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
    runSeconds: Math.max(...hosts.map((host) => metrics.total('runMicros', host))) / 1e6,
    meanFaultSeconds: mean / 1e6,
    p99FaultSeconds: p99 / 1e6,
    networkBytes: metrics.total('link.bytes'),
    busiestServer: busiest ?? null,
    busiestServerUtilization: busiest ? metrics.total('cpu.kernelMicros', cpuOf(busiest)) / nowMicros : 0,
  };
}

export function tabulateClusters(
  runs: readonly { readonly label: string; readonly result: ClusterResult }[],
): Table {
  const baseline = runs[0];
  const compared = runs.length > 1;
  const columns = [
    'Run',
    'Local hits',
    'Global hits',
    'Disk faults',
    'Disk writes',
    'Fault (ms)',
    'Run time (s)',
  ];
  return {
    columns: [...columns, ...(compared ? ['Speed-up'] : []), 'Busiest server'],
    rows: runs.map(({ label, result }) => [
      label,
      result.localHits,
      result.globalHits,
      result.diskFaults,
      result.diskWrites,
      result.meanFaultSeconds * 1000,
      result.runSeconds,
      ...(compared
        ? [result.runSeconds > 0 ? (baseline?.result.runSeconds ?? 0) / result.runSeconds : null]
        : []),
      result.busiestServer &&
        `${result.busiestServer}, ${(100 * result.busiestServerUtilization).toFixed(1)}% CPU`,
    ]),
  };
}
