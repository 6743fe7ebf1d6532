import type { Address } from '../../src/index.ts';
import type { PlacementPolicy } from './policy.ts';

/** The choices that the paper leaves open, or gives only in outline. */
export interface Tuning {
  /** A global page counts as this many times its age. */
  readonly boost: number;
  /** A local page is idle once unused for this long. Free frames and global pages always are. */
  readonly idleAgeMicros: number;
  /** With a smaller share of the cluster's frames idle, MinAge is 0. */
  readonly minIdleShare: number;
  /** M is what this much time is expected to replace, within the two shares below. */
  readonly epochMicros: number;
  readonly minEpochShare: number;
  readonly maxEpochShare: number;
  /** A fixed M, in place of the adaptive one. */
  readonly epochPages: number | undefined;
  /** The limits of T. */
  readonly minEpochMicros: number;
  readonly maxEpochMicros: number;
  /** Ages are known only to this period (section 4.2); 0 for exact ones. */
  readonly sampleMicros: number;
  /** How long a getpage or the directory may take before the node does without. */
  readonly timeoutMicros: number;
  /** The master's period. A node that stays silent for half of it is taken for dead. */
  readonly probeMicros: number;
  /** The CPU time of a reference that hits. */
  readonly referenceMicros: number;
  /** A run of hits is cut after this long, so that ages and messages keep in step. */
  readonly quantumMicros: number;
}

export const defaultTuning: Tuning = {
  boost: 1.5,
  idleAgeMicros: 5e6,
  minIdleShare: 0.005,
  epochMicros: 5e6,
  minEpochShare: 1 / 64,
  maxEpochShare: 1 / 8,
  epochPages: undefined,
  minEpochMicros: 1e6,
  maxEpochMicros: 30e6,
  sampleMicros: 0,
  timeoutMicros: 100e3,
  probeMicros: 1e6,
  referenceMicros: 1,
  quantumMicros: 1000,
};

/** What every machine of a cluster is configured with. */
export interface Settings extends Tuning {
  /** Every node that there is or may be, in order of rank. */
  readonly peers: readonly Address[];
  readonly policy: PlacementPolicy;
  /** The CPU time of finding that a private page is nowhere. */
  readonly missMicros: number;
  /** Which optional machines the hosts run. */
  readonly hasMasters: boolean;
  readonly hasFiles: boolean;
}
