import { diskCosts, hardwareProfiles, type DiskCosts } from '../../actors/hardware/index.ts';

export const pageBytes = 4096;

/** A pass over a page waits for each of its 64-byte lines in turn: no prefetch, and no processor cache. */
export const linesPerPage = pageBytes / 64;

interface Profile {
  readonly nodes: number;
  readonly localNanos: number;
  readonly remoteNanos: number;
  /** If set, the last node has memory and no processor. */
  readonly farNanos?: number;
  readonly disk: DiskCosts;
  readonly note?: string;
}

export const profiles: Readonly<Record<'opteron' | 'cxl', Profile>> = {
  /** The latencies are those of Zhou, Meng and Ma. The disk, of 50 MB/s and 8 ms seeks, is an assumption. */
  opteron: { nodes: 2, localNanos: 70, remoteNanos: 104, disk: { sequentialMicros: 80, randomMicros: 8080 } },
  cxl: {
    nodes: 3,
    localNanos: 90,
    remoteNanos: 150,
    farNanos: 300,
    disk: diskCosts(hardwareProfiles['rdma-nvme'], pageBytes),
    note: 'The cxl profile is an assumption, not a measurement: its last node is far memory with no processor.',
  },
};

/** Nanoseconds from each processor to each memory. */
export function distancesOf({ localNanos, remoteNanos, farNanos }: Profile, nodes: number): number[][] {
  const processors = farNanos === undefined ? nodes : nodes - 1;
  return Array.from({ length: processors }, (_, from) =>
    Array.from({ length: nodes }, (_, to) =>
      to === from ? localNanos : to < processors ? remoteNanos : (farNanos ?? remoteNanos),
    ),
  );
}
