import { recipes, type Address, type Effects, type Reference } from '../../../src/index.ts';
import type { CpuReply, CpuRequest, DiskReply, DiskRequest } from '../../hardware/index.ts';
import { addPage, ageQueue, type AgeQueue } from '../age-queue.ts';
import type { Epoch } from '../epoch.ts';
import type { GmsMessage, NodeMessage } from '../messages.ts';
import type { DiscardReason } from '../notes.ts';
import { firstResidentPage, pageId, type PageId } from '../pages.ts';
import type { Settings } from '../settings.ts';
import type { View } from '../view.ts';
import type { Pace } from './pace.ts';

/** What is fixed about one node. */
export interface NodeProfile {
  readonly peer: number;
  readonly frames: number;
  /** The pageout daemon wakes below `freeLow` free frames, and sleeps again at `freeHigh`. */
  readonly freeLow: number;
  readonly freeHigh: number;
  /** On an exact baseline or a lone node, the free list whose pages it cleans, but does not evict. */
  readonly cleanList?: Pick<NodeProfile, 'freeLow' | 'freeHigh'>;
  readonly hasJob: boolean;
  /** Whether references wait for the times that their trace gives. */
  readonly paced: boolean;
  readonly measuresLag?: boolean;
  readonly cpu: Address;
  readonly disk: Address;
}

export interface LocalFrame {
  usedAt: number;
  /** Goes up each time that the page turns dirty, or is written during its cleaning, so that a stale copy can be seen. */
  version: number;
  /** Until the disk has this version. */
  dirty: boolean;
  /** A page has at most one write under way. */
  cleaning?: Write | undefined;
}

export interface GlobalFrame {
  usedAt: number;
  version: number;
  ticket: number;
  hops: number;
}

/** A page that has left the LRU order, and still takes up its frame. */
export interface Victim extends LocalFrame {
  page: PageId;
  /** 0 for a local page. */
  hops: number;
  /** Of its global copy, or of the request that it waits on. */
  ticket: number;
  target: Address | undefined;
  /** Set once it is to be discarded. */
  fate: DiscardReason | undefined;
}

/** A write that began while its page was still in use. */
export interface Write {
  version: number;
  /** -1 for a private page. */
  request: number;
}

/** The directory entry of a private page. It stands until the copy is known to be gone. */
export interface Loan {
  holder: Address;
  ticket: number;
  hops: number;
  /** False once the owner has read the page from disk instead, and may have changed it. */
  usable: boolean;
}

export interface PageFault {
  page: PageId;
  write: boolean;
  startedAt: number;
  /** Whether a frame is set aside for it. */
  claimed: boolean;
  /** Whether the node had global pages to swap for it, which tells the paper's case 1 from case 2. */
  swapsGlobal: boolean;
  request: number;
  arrived: { version: number; faultCase: 1 | 2 | 3 | 4 } | undefined;
}

export interface NodeInput {
  settings: Settings;
  profile: NodeProfile;
  view: View | undefined;
  /** How often it has crashed. */
  boot: number;
  /** Numbers tickets and requests. It survives a crash, as if the boot count were its high bits. */
  serial: number;
  /** How many references are still to go uncounted. */
  warmupReferences: number;
  /** When the run time that is yet to be counted began. */
  countedSince: number;
  paused: boolean;
  /** The ages of clean private pages that it starts with, which no workload refers to. */
  residentAges: readonly number[];
  /** Set once a node that measures its lag has read a time. It survives a crash. */
  pace?: Pace | undefined;
}

export interface NodeContext extends Omit<NodeInput, 'residentAges'> {
  /** The page-frame directory. */
  local: AgeQueue<LocalFrame>;
  global: AgeQueue<GlobalFrame>;
  /** -1 while a fault waits for the daemon to free the frame that it has claimed. */
  free: number;
  victim: Victim | undefined;
  /** Victims that wait for a write, or for the directory's answer. */
  leaving: Map<PageId, Victim>;
  /** How many more faults a node with a `cleanList` takes before it cleans again. */
  cleanedAhead?: number | undefined;
  lent: Map<PageId, Loan>;
  /** The time of the latest use. It moves on even where `io.now` does not, and ages are then ranks. */
  clock: number;
  /** When it last had to evict a page of its own; 0 if never. */
  evictedAt: number;
  policyState: unknown;

  /** A reference that is read and not yet made. */
  next: Reference | undefined;
  exhausted: boolean;
  /** CPU time of references made, that the CPU has yet to spend. */
  owedMicros: number;
  fault: PageFault | undefined;

  epoch: Epoch | undefined;
  /** Since the epoch began: pages replaced here, and old frames that the node took for itself. */
  replaced: number;
  consumed: number;
  /** Whether it has asked for this epoch to end. */
  alerted: boolean;

  /** The members whose holdings it lacks in this view, and the loans that none has confirmed. */
  awaited: Address[];
  unconfirmed: Set<PageId>;
  /** By directory node, how many updates it has sent there in this view. */
  sequences: Map<Address, number>;
  departing: boolean;
  /** How many frames a departing node is to have emptied by now. */
  drainTo: number;
}

export type NodeEvent =
  | NodeMessage
  | CpuReply
  | DiskReply
  | { type: 'idle' | 'busy' | 'stop' | 'leave' }
  | { type: 'wake' | 'getpageTimeout' | 'readTimeout' | 'rebuildTimeout' | 'drainMore' | 'lingered' }
  | { type: 'leavingTimeout'; page: PageId }
  | { type: 'cleaningTimeout'; page: PageId };

type NodeSends = GmsMessage | CpuRequest | DiskRequest | { type: 'jobFinished' };
export type NodeEffects = Effects<NodeEvent, NodeSends>;

/** Makes actions and guards for the node, as `node.provide` takes them. */
export const nodeRecipes = recipes<NodeContext, NodeEvent, NodeSends>();

export function nodeContext(input: NodeInput): NodeContext {
  const { settings, profile, view, boot, serial, warmupReferences, countedSince, paused, residentAges } =
    input;
  const local = ageQueue<LocalFrame>();
  residentAges.forEach((age, index) => {
    const page = pageId(settings.peers, profile.peer, firstResidentPage + index);
    addPage(local, page, { usedAt: -age, version: 0, dirty: false });
  });
  return {
    settings,
    profile,
    view,
    boot,
    serial,
    warmupReferences,
    countedSince,
    paused,
    pace: input.pace,
    local,
    global: ageQueue(),
    free: profile.frames - residentAges.length,
    victim: undefined,
    leaving: new Map(),
    cleanedAhead: undefined,
    lent: new Map(),
    clock: 0,
    evictedAt: 0,
    policyState: settings.policy.state?.(),
    next: undefined,
    exhausted: !profile.hasJob,
    owedMicros: 0,
    fault: undefined,
    epoch: undefined,
    replaced: 0,
    consumed: 0,
    alerted: false,
    awaited: [],
    unconfirmed: new Set(),
    sequences: new Map(),
    departing: false,
    drainTo: 0,
  };
}
