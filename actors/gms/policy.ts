import type { AnyEventObject, AnyStateMachine } from 'xstate';
import type { Address, Effects, Property } from '../../src/index.ts';
import type { Epoch } from './epoch.ts';
import type { NodeContext } from './node/context.ts';
import type { PageId } from './pages.ts';
import type { Settings, Tuning } from './settings.ts';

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

/** A request that a node has just served. */
export interface Served {
  readonly type: 'getpage' | 'putpage';
  readonly page: PageId;
  readonly client: Address;
}

/** The node that a policy runs on. The policy changes the fields of `policyState`, and only reads the rest. */
export type PolicyNode<State = unknown> = Readonly<Omit<NodeContext, 'policyState'> & { policyState: State }>;

export type PolicyEffects = Pick<
  Effects<AnyEventObject, AnyEventObject>,
  'self' | 'sender' | 'now' | 'choose' | 'weighted' | 'send' | 'note' | 'count' | 'world'
>;

export interface DaemonInput {
  settings: Settings;
  host: Address;
}

/** Decides where evicted pages go. The node keeps the directories right and the copies single. */
export interface PlacementPolicy<State = unknown, Hint = unknown> {
  readonly name: string;
  /** Another member to send the page to, or undefined to discard it. */
  place(eviction: Eviction, io: PolicyEffects, node: PolicyNode<State>): Address | undefined;

  /** Plain data that each node starts with, and starts with again after a crash. */
  state?(): State;
  /** What it returns goes back to the client, whose `hear` gets it. */
  serve?(request: Served, io: PolicyEffects, node: PolicyNode<State>): Hint | undefined;
  /** Takes a hint from `io.sender`: a server, or anyone who sends the node `{ type: 'hint', hint }`. */
  hear?(hint: Hint, io: PolicyEffects, node: PolicyNode<State>): void;
  /** The page to discard, on a full node that has just stored `arriving`. Undefined means its oldest. */
  victim?(arriving: PageId, io: PolicyEffects, node: PolicyNode<State>): PageId | undefined;
  /** The age that an arriving page counts as having. By default it keeps its own. */
  arrivalAge?(ageMicros: number, io: PolicyEffects, node: PolicyNode<State>): number;
  /** Runs on every host at `daemonOf(host)`, with a `DaemonInput`. */
  readonly daemon?: AnyStateMachine;
  /** Claims of its own, for the checker. `lossy` is whether messages may be lost or duplicated. */
  invariants?(network: { readonly lossy: boolean }): readonly Property[];

  /** Settings that are part of the policy, and override the cluster's. */
  readonly tuning?: Partial<Tuning>;
  /** Whether the cluster runs epochs for it. True by default. */
  readonly epochs?: boolean;
  /**
   * Marks an exact baseline, which has no free list, boost or sampling, and cleans its oldest pages in place. An
   * `isolated` node never asks another for a page. An `oracle` may read `io.world`, and its putpages take no time.
   */
  readonly baseline?: 'isolated' | 'oracle';
}
