import type { Address } from '../../../../src/index.ts';
import type { NodeClass } from '../../node-facts.ts';
import type { Load } from './frequencies.ts';

export interface BalancingOptions {
  /** The load balancing rate: 0 goes by age alone, and 1 by size alone. When tuned, where it starts. */
  readonly b: number;
  readonly tune: boolean;
  /** Whence the age weights: the epochs of GMS, or each server's `x`-th oldest page. */
  readonly ages: 'initiator' | 'piggyback';
  readonly x: number;
  /** U*, for a node that runs a job. */
  readonly localLimit: number;
  /** S. */
  readonly serviceMicros: number;
  /** How often each daemon takes stock. */
  readonly periodMicros: number;
}

export interface Status extends Load {
  /** When its x-th oldest page was last used. */
  readonly oldUse: number;
}

/** What a node has seen since its daemon last asked. */
export interface Traffic {
  /** Requests of its own, with those that a bound kept it from making. */
  requests: number;
  evictions: number;
  served: number;
  clients: Address[];
}

export interface Sample extends Traffic {
  type: 'sample';
  nodeClass: NodeClass;
  frames: number;
  /** Spare frames, global pages, and local pages that are idle. */
  idlePages: number;
  oldUse: number;
  view: number;
  others: readonly Address[];
}

export interface Estimates {
  readonly b: number;
  readonly intervalMicros: number;
  readonly status: Status;
}

export type BalancingHint =
  /** From the node's own daemon. */
  | { kind: 'sample' }
  | ({ kind: 'estimates' } & Estimates)
  /** From another host: on a reply, or from its daemon when much has changed. */
  | { kind: 'reply' | 'announcement'; server: Address; status: Status };
