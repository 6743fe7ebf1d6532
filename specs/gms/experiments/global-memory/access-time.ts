/** The synthetic reader of section 5.1: every access faults, and in the end has evicted a page. */
import { Random, simulate, type ExperimentOptions, type Reference } from '../../../../src/index.ts';
import type { ClusterOptions, NodeOptions } from '../../system.ts';
import { alphaCluster, idleNodes, read } from './runs.ts';

type Order = 'sequential' | 'random';

export const readerNote =
  'A node of 64 MB reads 80 MB over and over, in order or in one shuffled order, beside seven nodes of 64 MB. The first pass is not counted.';

interface Reading {
  readonly order: Order;
  readonly shared: boolean;
  /** Another node has read every page before, and keeps it. */
  readonly duplicated?: boolean;
}

const passes = 2;
const framesOf = ({ quick }: ExperimentOptions): number => (quick ? 512 : 8192);
export const pagesOf = (options: ExperimentOptions): number => 1.25 * framesOf(options);

export function accessMillis(
  options: ExperimentOptions,
  { order, shared, duplicated = false }: Reading,
  cluster: Partial<ClusterOptions> = {},
): number {
  const [frames, pages] = [framesOf(options), pagesOf(options)];
  const random = new Random(options.seed, 'order');
  const ranked = Array.from({ length: pages }, (_, page) => ({
    page,
    rank: order === 'random' ? random.fraction() : page,
  }));
  const pass = ranked.sort((a, b) => a.rank - b.rank).map(({ page }) => read(page, shared));
  const holder: NodeOptions[] = duplicated ? [{ frames: 2 * frames, workload: pass }] : [];
  // No access takes 20 ms, so the holder is done by then.
  const start: Reference = { ...read(pages, shared), atSeconds: duplicated ? 0.02 * pages : 0 };
  const workload = [start, ...Array.from({ length: passes }, () => pass).flat()];
  const idle = 7 - holder.length;
  const nodes = [{ frames, workload }, ...holder, ...idleNodes(idle, idle * frames)];
  const system = alphaCluster({
    nodes,
    paced: true,
    warmupReferences: 1 + pages,
    fileServerFrames: shared ? 0 : undefined,
    ...cluster,
  });
  return simulate(system, { seed: options.seed }).metrics.distribution('faultMicros').mean / 1000;
}
