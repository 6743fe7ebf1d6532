/** What the reference model knows of a cluster. */
import type { AgeSummary, Epoch, EpochTrigger } from '../../../../actors/gms/epoch.ts';
import type { PageId } from '../../../../actors/gms/pages.ts';
import type { Estimates, Status, Traffic } from '../../../../actors/gms/policies/balanced/messages.ts';
import type { View } from '../../../../actors/gms/view.ts';
import type { Address, Reference } from '../../../../src/index.ts';

export interface Frame {
  usedAt: number;
  /** The page's contents, as they came or were last written back. */
  version: number;
}

export interface LocalFrame extends Frame {
  /** By the workload, and not yet on disk. */
  written: boolean;
}

export interface GlobalFrame extends Frame {
  ticket: number;
  hops: number;
}

export interface LeavingFrame extends Frame {
  /** It is `cleaning` while an earlier write of it lasts, and then `rewritten` if that was not the last. */
  stage: 'cleaning' | 'rewritten' | 'writing' | 'written' | 'asking' | 'granted' | 'refused';
  /** The number of its write, or the ticket that it has asked for. */
  request: number | undefined;
  /** Whether a putpage pushed it out. */
  displaced: boolean;
  /** The directory's answer, where the cluster is quiet enough to know it. */
  due: 'granted' | 'duplicate' | undefined;
}

/** The write of a page that stayed in memory. */
export interface Cleaning {
  version: number;
  request: number | undefined;
  /** Whether the workload has written the page since. */
  overtaken: boolean;
}

export interface Lateness {
  /** The latest time that a node has read, and whether it has begun a reference since. */
  readSeconds: number;
  begun: boolean;
  lastMicros: number;
  worstMicros: number;
}

export interface Loan {
  ticket: number;
  /** The furthest that the owner has heard of its going. */
  hops: number;
  holder: Address;
  /** Whether the owner has since gone to disk for the page. */
  spent: boolean;
  confirmed: boolean;
}

export interface Fault {
  page: PageId;
  asked: 'nobody' | 'cluster' | 'disk';
  request: number | undefined;
  /** The contents in the answer to that request, and in any other message with the page. */
  answer: number | undefined;
  stray: number | undefined;
  /** Who must serve it, where the cluster is quiet enough to know. */
  holder: Address | undefined;
}

export interface Balancer {
  servers: Map<Address, Status>;
  own: Estimates | undefined;
  traffic: Traffic;
  announced: { view: number; status: Status } | undefined;
  b: number;
  /** While the node pages. */
  climb: { direction: number; periods: number; evictions: number; previous: number } | undefined;
}

export type Ages = [page: PageId, age: number][];

export interface NodeRecord {
  up: boolean;
  boot: number;
  /** In the order of use. */
  local: Map<PageId, LocalFrame>;
  global: Map<PageId, GlobalFrame>;
  /** No global page was last used before this, which spares most searches of a large memory. */
  globalSince: number;
  leaving: Map<PageId, LeavingFrame>;
  cleaning: Map<PageId, Cleaning>;
  /** How many more faults a baseline may take before it must clean again. */
  faultsCovered: number;
  lateness: Lateness;
  loans: Map<PageId, Loan>;
  /** The reference that it has read, and not yet made. */
  next: Reference | undefined;
  /** Whether its workload has ended, or was ended. */
  finished: boolean;
  paused: boolean;
  /** The references that are still to go uncounted. */
  warmup: number;
  /** When the run time that is yet to be counted began. */
  countedSince: number;
  /** What its program waits for, apart from a page. */
  waitsFor: 'computed' | 'wake' | undefined;
  /** When the next reference was found not to be in memory. */
  missedAt: number | undefined;
  fault: Fault | undefined;
  lastUse: number;
  view: View | undefined;
  awaited: Address[];
  departing: boolean;
  epoch: Epoch | undefined;
  /** Since the epoch began. */
  replaced: number;
  consumed: number;
  alerted: boolean;
  /** The true ages behind its last summary. */
  reported: Ages;
  /** When its own faults last pushed out a page of its own; 0 if never. */
  evictedAt: number;
  /** What the rules of the policies remember: a turn, by server when its oldest page was used, and known duplicates. */
  turn: number;
  hints: Map<Address, number>;
  duplicates: Set<PageId>;
  balancer: Balancer | undefined;
}

export interface Office {
  view: View;
  /** The epoch that it is to end. */
  number: number;
  startedAt: number;
  endsAt: number;
  /** Set once it has asked for the ages. */
  trigger: EpochTrigger | undefined;
  summaries: Map<Address, AgeSummary>;
}

export interface Listing {
  users: Set<Address>;
  copy: { holder: Address; ticket: number; hops: number } | undefined;
}

export interface DirectoryRecord {
  view: number | undefined;
  isOpen: boolean;
  /** By sender, the number of the update that is next. */
  turns: Map<Address, number>;
  listings: Map<PageId, Listing>;
}

export interface Round {
  answers: Map<Address, { boot: number; weight: number; view: number }>;
  /** The nodes that have been up since it began, on a reliable network. */
  steady: Address[];
  /** Whether the view was right then, and nothing has happened since. */
  needless: boolean;
}

export interface MasterRecord {
  /** Its last probes, unless it has since given way. */
  claim: 'leading' | 'campaigning' | undefined;
  troubled: boolean;
  /** Its node's, in the last epoch. */
  weight: number;
  round: Round | undefined;
}

/** Of one epoch's first M putpages: how many have arrived, and how many of the M oldest pages have gone. */
export interface Tally {
  arrived: number;
  gone: number;
  allowance: number;
}

export interface Trial {
  epoch: Epoch;
  oldest: Set<PageId>;
  tickets: Set<number>;
  tally: Tally;
}

export interface Ledger {
  nodes: Map<Address, NodeRecord>;
  offices: Map<Address, Office>;
  directories: Map<Address, DirectoryRecord>;
  masters: Map<Address, MasterRecord>;
  viewIds: Set<number>;
  onDisk: Map<PageId, number>;
  /** The file server's cache in the order of use, and the requests that wait for its disk. */
  cached: Set<PageId>;
  requests: Map<number, { client: Address; version: number }>;
  /** By node: the putpages that it got beyond what the weights promised, and their variance. */
  luck: Map<Address, { surplus: number; variance: number }>;
  trial: Trial | undefined;
  /** Of the trials that are over. */
  tallies: Tally[];
}

export const emptyLedger = (): Ledger => ({
  nodes: new Map(),
  offices: new Map(),
  directories: new Map(),
  masters: new Map(),
  viewIds: new Set(),
  onDisk: new Map(),
  cached: new Set(),
  requests: new Map(),
  luck: new Map(),
  trial: undefined,
  tallies: [],
});

/** Takes what outlasts a crash. */
export const emptyNode = ({
  boot,
  paused,
  warmup,
  countedSince,
  lateness = { readSeconds: -Infinity, begun: true, lastMicros: 0, worstMicros: 0 },
}: Pick<NodeRecord, 'boot' | 'paused' | 'warmup' | 'countedSince'> & {
  lateness?: Lateness;
}): NodeRecord => ({
  up: false,
  boot,
  local: new Map(),
  global: new Map(),
  globalSince: Infinity,
  leaving: new Map(),
  cleaning: new Map(),
  faultsCovered: 0,
  lateness,
  loans: new Map(),
  next: undefined,
  finished: false,
  paused,
  warmup,
  countedSince,
  waitsFor: undefined,
  missedAt: undefined,
  fault: undefined,
  lastUse: 0,
  view: undefined,
  awaited: [],
  departing: false,
  epoch: undefined,
  replaced: 0,
  consumed: 0,
  alerted: false,
  reported: [],
  evictedAt: 0,
  turn: 0,
  hints: new Map(),
  duplicates: new Set(),
  balancer: undefined,
});
