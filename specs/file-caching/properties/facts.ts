/** What the reference model has worked out so far, and what each of its judges is shown. */
import type { Job, Listing } from '../../../actors/file-caching/messages.ts';
import type { strategies } from '../../../actors/file-caching/strategies.ts';
import type { Address, Handling, Message, World } from '../../../src/index.ts';
import { addressOf } from '../addresses.ts';
import type { ScriptedProcess } from '../script.ts';
import type { Claim } from './claims.ts';
import type { Layout, Places, Traffic } from './places.ts';

export interface ModelSettings extends Layout {
  /** Undefined for a policy of the user's, whose decisions are not judged. */
  readonly strategy: keyof typeof strategies | undefined;
  readonly memory: number;
  /** The workload and the time between a machine's arrivals, where they are known beforehand. */
  readonly script?: readonly ScriptedProcess[];
  readonly gapMicros?: number | undefined;
}

export interface Write {
  /** The newest list that its machine had heard when it began. */
  listing: Listing;
  /** The copies with which it has exchanged each type of message. */
  copies: Record<'lock' | 'granted' | 'write' | 'written' | 'unlock', Address[]>;
  /** The machines that had a copy when it reached them. */
  storing: number[];
  version: number;
}

export interface Process {
  machine: number;
  job: Job;
  arrivedAt: number;
  /** It is `changing` while the cache that it created or flushed is announced. */
  stage: 'started' | 'opening' | 'changing' | 'running';
  /** m + n when the server took its open. */
  users: number;
  done: number;
  /** For the read under way: the process, and the copies that passed it on and still await the block. */
  trail: Address[];
  write: Write | undefined;
}

/** One file on one machine. */
export interface Site {
  copy: 'master' | 'none' | 'creating' | 'cache' | 'flushing';
  /** The version of each block in the cache. */
  blocks: Map<number, number>;
  /** By reader, the block that the cache expects. */
  expected: Map<Address, number>;
  locks: { writer: Address; block: number }[];
  /** The newest list of caches that has reached the machine. */
  listing: Listing;
  history: { reads: number; writes: number };
}

/** What the server has been told of one file. */
export interface Ledger {
  /** The machine of each open that is not closed. */
  opens: number[];
  caches: Set<number>;
  edition: number;
  /** The first is being announced. */
  changes: { machine: number; caching: boolean }[];
  unacknowledged: Set<number>;
}

export interface Facts {
  processes: Map<Address, Process>;
  sites: Map<Address, Site>;
  ledgers: Map<number, Ledger>;
  /** The announcements that await an acknowledgement. */
  owed: { machine: number; file: number; to: Address; edition: number }[];
  /** By machine, how many processes have started. */
  started: Map<number, number>;
  /** By machine, the level of `arrivals.full` that it last recorded. */
  fullLevels: Map<number, number>;
  lastStepMicros: number;
}

export interface Court {
  readonly settings: ModelSettings;
  readonly places: Places;
  readonly facts: Facts;
  /** As the whole step left it. */
  readonly world: World;
  refute(claim: Claim, reason: string): void;
}

/** One handling by an actor of the protocol. */
export interface Seen {
  readonly self: Address;
  readonly machine: number;
  readonly from: Address;
  readonly event: Handling<Traffic>['event'];
  readonly sent: readonly Message<Traffic>[];
  readonly measured: Handling['measured'];
}

/** One by a copy, a roster or a directory. */
export interface SeenOfFile extends Seen {
  readonly file: number;
}

export function siteOf({ sites }: Facts, machine: number, file: number): Site {
  const address = addressOf.copy(machine, file);
  const site = sites.get(address) ?? {
    copy: machine === 0 ? 'master' : 'none',
    blocks: new Map(),
    expected: new Map(),
    locks: [],
    listing: { edition: 0, caches: [] },
    history: { reads: 1, writes: 1 },
  };
  sites.set(address, site);
  return site;
}

export const hasCopy = ({ copy }: Site): boolean => copy === 'master' || copy === 'cache';

export const isLocked = ({ locks }: Site, block: number): boolean =>
  locks.some((lock) => lock.block === block);

export const sends = ({ sent }: Seen, type: Traffic['type']): boolean =>
  sent.some(({ event }) => event.type === type);

export const sameMembers = (some: readonly Address[], others: readonly Address[]): boolean =>
  some.length === others.length && String(some.toSorted()) === String(others.toSorted());

export const listed = (addresses: readonly Address[]): string => addresses.join(', ') || 'nobody';
