import type { Address, Effects } from '../../src/index.ts';
import type { Epoch } from './epoch.ts';
import type { PageId } from './pages.ts';

/** A clean page that is leaving a node, and all that the node knows of the cluster. */
export interface Eviction {
  readonly page: PageId;
  /** Boosted, if the page is global. */
  readonly ageMicros: number;
  /** How often it has been forwarded since it was last used: 0 for a local page. */
  readonly hops: number;
  /** Every node, in the order of `epoch.weights`. */
  readonly peers: readonly Address[];
  /** The nodes that are thought to be up, this one included. */
  readonly members: readonly Address[];
  /** Undefined until the first epoch of a view begins. */
  readonly epoch: Epoch | undefined;
}

export type PolicyEffects = Pick<Effects, 'self' | 'now' | 'choose' | 'weighted' | 'world'>;

/** Decides where evicted pages go. The node keeps the directories right and the copies single. */
export interface PlacementPolicy {
  readonly name: string;
  /** Another member to send the page to, or undefined to discard it. */
  place(eviction: Eviction, io: PolicyEffects): Address | undefined;
  /** Whether the cluster runs epochs for it. True by default. */
  readonly epochs?: boolean;
  /**
   * Marks an exact baseline, which has no free list, boost or sampling. An `isolated` node never asks
   * another for a page. An `oracle` may read `io.world`, and its putpages take no time.
   */
  readonly baseline?: 'isolated' | 'oracle';
}
