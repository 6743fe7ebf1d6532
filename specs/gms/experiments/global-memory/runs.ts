/** The paper's cluster: Alphas on ATM, with pages of 8 KB. */
import { nonePolicy } from '../../../../actors/gms/policies/none.ts';
import { simulate, type Reference, type Simulation, type System } from '../../../../src/index.ts';
import { freeList, gmsCluster, nodeName, type ClusterOptions, type NodeOptions } from '../../system.ts';
import { pageBytes, type Application } from './applications.ts';

export const paper = 'global-memory';

export function alphaCluster(options: ClusterOptions): System {
  return gmsCluster({ pageBytes, paced: false, ...options });
}

export function nodeFor({ workload, localFrames, referenceMicros }: Application): NodeOptions {
  return { frames: localFrames, workload, referenceMicros };
}

/** Shares `frames` out equally. */
export function idleNodes(count: number, frames: number): NodeOptions[] {
  return frames > 0 ? Array.from({ length: count }, () => ({ frames: Math.ceil(frames / count) })) : [];
}

/** The idle memory that holds all the pages for which the application's node has no room. */
export function framesNeeded({ pages, localFrames }: Application): number {
  return pages - localFrames + freeList(localFrames).freeHigh;
}

export function runMicros({ metrics }: Simulation, peer = 0): number {
  return metrics.total('runMicros', nodeName(peer));
}

/** The run time without GMS, against which every speed-up is taken. */
export function nativeMicros(application: Application): number {
  return runMicros(simulate(alphaCluster({ nodes: [nodeFor(application)], policy: nonePolicy })));
}

export const read = (page: number, shared: boolean, atSeconds?: number): Reference => ({
  page,
  write: false,
  shared,
  host: 0,
  atSeconds,
});

/** The paper gives no pace for its synthetic program. This one reads a page at about 33 MB/s. */
export const loopMicros = 250;

/** Loops for ever, from `start`, over `pages`, the first `sharedPages` of them shared, with `spare` frames idle. */
export function loopingNode(pages: number, sharedPages: number, spare: number, start = 0): NodeOptions {
  const pass = Array.from({ length: pages }, (_, page) => read(page, page < sharedPages));
  return {
    frames: pages + spare + freeList(2 * (pages + spare)).freeHigh,
    referenceMicros: loopMicros,
    workload: {
      *[Symbol.iterator]() {
        yield* pass.slice(start);
        for (;;) yield* pass;
      },
    },
  };
}

/** Ends a run, in which other programs loop for ever, when the first job does. */
export const firstJobEnds: System['until'] = (metrics) => metrics.total('runMicros') > 0;

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value) / values.length;
