/** What the parts of the reference model are shown of one step, and the questions that they share. */
import type { NodeContext, NodeEvent, NodeProfile } from '../../../../actors/gms/node/context.ts';
import type { GmsMessage } from '../../../../actors/gms/messages.ts';
import type { PageId } from '../../../../actors/gms/pages.ts';
import type { BalancingOptions, Sample } from '../../../../actors/gms/policies/balanced/messages.ts';
import type { Settings } from '../../../../actors/gms/settings.ts';
import type { CpuRequest, DiskRequest } from '../../../../actors/hardware/index.ts';
import type { Address, Handling, World } from '../../../../src/index.ts';
import type { Claim } from '../claims.ts';
import type { Frame, Ledger, NodeRecord } from './ledger.ts';

export type Traffic =
  GmsMessage | NodeEvent | CpuRequest | DiskRequest | { type: 'jobFinished' } | { type: 'duration' } | Sample;
export type Seen = Handling<Traffic>;
export type EventOf<Type extends Traffic['type']> = Traffic & { type: Type };

/** How the cluster was set up, beyond its `Settings`. */
export interface Setup {
  readonly nodes: readonly {
    readonly frames: number;
    readonly residentAges?: readonly number[] | undefined;
    readonly paused?: boolean | undefined;
  }[];
  readonly warmupReferences?: number | undefined;
  readonly fileServerFrames?: number | undefined;
  /** The parameters of a shipped policy, whose rule is then judged too. */
  readonly shipped?:
    | {
        readonly policy: string;
        readonly chances?: number | undefined;
        readonly depth?: number | undefined;
        readonly quota?: number | undefined;
        readonly balancing: BalancingOptions;
      }
    | undefined;
}

export interface Sight {
  readonly ledger: Ledger;
  readonly world: World;
  readonly now: number;
  readonly step: readonly Seen[];
  readonly setup: Setup;
  readonly reliable: boolean;
  readonly peers: readonly Address[];
  /** The pages that something has happened to in this step. */
  readonly stirred: Set<PageId>;
  name(page: PageId): string;
  refute(claim: Claim, reason: string): void;
}

export const nodeMetrics = [
  'localHits',
  'globalHits',
  'diskFaults',
  'faultMicros',
  'runMicros',
  'serverCacheHits',
  'diskWrites',
  'timeouts',
  'putpages',
  'served',
] as const;
type NodeMetric = (typeof nodeMetrics)[number];

/** One event at one node. */
export interface Visit {
  readonly sight: Sight;
  readonly seen: Seen;
  readonly host: Address;
  readonly record: NodeRecord;
  readonly settings: Settings;
  readonly profile: NodeProfile;
  /** The pages in its frames after the step, unless it is down. A discard may leave no other trace. */
  readonly frames: Pick<NodeContext, 'local' | 'global' | 'leaving'> | undefined;
  /** Its time before the references of this event. It may have acted at any from this to `timeOf`. */
  readonly earliest: number;
  /** The pages of those references. */
  readonly used: Set<PageId>;
  /** The reasons for which it must ask for the epoch to end, and those for which it may. */
  readonly alerts: Map<'replaced' | 'inaccurate', 'must' | 'may'>;
  /** What it must count. */
  readonly counts: Partial<Record<NodeMetric, number>>;
}

export function count({ counts }: Visit, metric: NodeMetric, amount = 1): void {
  counts[metric] = (counts[metric] ?? 0) + amount;
}

export interface Victim {
  readonly page: PageId;
  readonly frame: Frame;
  /** 0 for a local page. */
  readonly hops: number;
  /** Where it is to go. Otherwise it is discarded, now or once it is written. */
  readonly target?: Address | undefined;
}

/** A request that a node has served, and the hint that went with its answer. */
export interface Service {
  readonly page: PageId;
  readonly client: Address;
  readonly isPutpage: boolean;
  /** Whether a page must make room for it. */
  readonly isFull: boolean;
  readonly hint: unknown;
}

export interface PolicyRules {
  /** Whether a clean page may have this target, or none. */
  allows(visit: Visit, victim: Victim): boolean;
  /** Which page may make room for one that has arrived. */
  victim?(visit: Visit, arriving: PageId): 'oldest' | ((victim: Victim) => boolean);
  /** Whether the hint is right. */
  serves?(visit: Visit, service: Service): boolean;
  hears?(visit: Visit, hint: unknown): void;
}

export function sentOf<Type extends Traffic['type']>({ sent }: Seen, type: Type): EventOf<Type> | undefined {
  return sent.find(({ event }) => event.type === type)?.event as EventOf<Type> | undefined;
}

/** Times that are added up in another order differ by less than this. */
export const roundingMicros = 0.01;

/** A timer may round down by the coarsest tick. */
export const tickMicros = 1000;

/** A run of hits is stamped ahead of the clock. */
export const timeOf = ({ sight, record }: Visit): number => Math.max(sight.now, record.lastUse);

export function ageOf({ settings }: Visit, { usedAt }: Frame, isGlobal: boolean, at: number): number {
  return Math.max(0, at - usedAt) * (isGlobal ? settings.boost : 1);
}

/** The frames that are free, or will be once their pages have left. */
export function available(frames: number, { local, global, fault }: NodeRecord): number {
  return frames - local.size - global.size - (fault ? 1 : 0);
}

export const freeFrames = ({ profile, record }: Pick<Visit, 'profile' | 'record'>): number =>
  available(profile.frames, record) - record.leaving.size;

export const isSettled = ({ view, awaited }: NodeRecord): boolean =>
  view !== undefined && awaited.length === 0;

export const weightOf = ({ record, profile }: Visit): number => record.epoch?.weights[profile.peer] ?? 0;

/** Whether a node sends a page to the disk, to another node, or asks leave to. */
export function pageSentOff(event: Traffic): PageId | undefined {
  if (event.type === 'diskWrite') return event.tag;
  if (event.type === 'page') return event.ticket === undefined ? undefined : event.page;
  return event.type === 'fileWrite' || event.type === 'release' || event.type === 'putpage'
    ? event.page
    : undefined;
}
