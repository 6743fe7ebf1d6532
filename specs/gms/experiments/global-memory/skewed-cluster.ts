/** The cluster of sections 5.5 and 5.6: one paging node, and eight of which a few have most of the idle memory. */
import type { PlacementPolicy } from '../../../../actors/gms/policy.ts';
import { parseFault, simulate } from '../../../../src/index.ts';
import { nodeName } from '../../system.ts';
import type { Application } from './applications.ts';
import {
  alphaCluster,
  firstJobEnds,
  framesNeeded,
  idleNodes,
  loopingNode,
  loopMicros,
  mean,
  nodeFor,
  runMicros,
} from './runs.ts';

export interface SkewedRun {
  readonly micros: number;
  /** Of the looping programs, on average. */
  readonly slowdown: number;
  readonly megabytes: number;
  /** Of the paging program. */
  readonly diskFaults: number;
  /** Of the looping programs together. */
  readonly loopFaults: number;
}

interface Skew {
  /** This many eighths of the nodes are idle, and the others have as many eighths of the idle memory. */
  readonly idleCount: number;
  /** Idle memory, as a multiple of what the application needs. */
  readonly supply: number;
}

export function runSkewed(
  application: Application,
  policy: PlacementPolicy,
  { idleCount, supply }: Skew,
  seed: number,
): SkewedRun {
  const idleFrames = supply * framesNeeded(application);
  const pages = application.localFrames;
  // Loops in step would each fetch every shared page from the server's disk.
  const looping = Array.from({ length: 8 - idleCount }, (_, index) =>
    loopingNode(
      pages,
      pages / 2,
      Math.ceil((idleFrames * idleCount) / 8 / (8 - idleCount)),
      Math.floor((index * pages) / 12),
    ),
  );
  const cluster = alphaCluster({
    nodes: [
      { ...nodeFor(application), paused: true },
      ...looping,
      ...idleNodes(idleCount, idleFrames * (1 - idleCount / 8)),
    ],
    policy,
    fileServerFrames: pages,
    tuning: { quantumMicros: 20_000 },
  });
  // No page takes 20 ms to load, so the loops are under way by then.
  const warmupMicros = 20_000 * pages;
  const timeline = [{ atMicros: warmupMicros, fault: parseFault('busy n0') }];
  const simulation = simulate({ ...cluster, timeline, warmupMicros, until: firstJobEnds }, { seed });
  const { metrics } = simulation;
  const micros = runMicros(simulation) - warmupMicros;
  const faults = (host?: string): number =>
    metrics.total('globalHits', host) + metrics.total('diskFaults', host);
  const references = (host: string): number => metrics.total('localHits', host) + faults(host);
  return {
    micros,
    slowdown: mean(looping.map((_, index) => micros / (loopMicros * references(nodeName(1 + index))))),
    megabytes: metrics.total('link.bytes') / 2 ** 20,
    diskFaults: metrics.total('diskFaults', nodeName(0)),
    loopFaults: faults() - faults(nodeName(0)),
  };
}
