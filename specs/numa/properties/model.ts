/** What the reference model is told, what it remembers, and what each of its judges is shown. */
import type { CpuReply, CpuRequest, DiskReply, DiskRequest } from '../../../actors/hardware/index.ts';
import type { MemoryEvent } from '../../../actors/numa/memory-context.ts';
import type { Call, NumaMessage } from '../../../actors/numa/messages.ts';
import type { Request } from '../../../actors/numa/thread.ts';
import type { Handling, World } from '../../../src/index.ts';
import type { Blueprint } from '../system.ts';
import type { Claim } from './claims.ts';

export interface Settings extends Pick<
  Blueprint,
  'nodes' | 'frames' | 'policy' | 'costs' | 'programs' | 'schedule'
> {
  /** Undefined where the placement is the user's own. */
  readonly placement: 'first-touch' | 'round-robin' | undefined;
  /** Whether the rule for when a node has earned a replica is the user's own. */
  readonly ownThreshold: boolean;
  /** False if a timeline slows a memory, and with it the timer of its check. */
  readonly punctual: boolean;
}

export type Event =
  | NumaMessage
  | MemoryEvent
  | DiskRequest
  | DiskReply
  | CpuRequest
  | CpuReply
  | { type: 'migrate'; node: number };

/** An access that its thread has made, until it is answered. */
export interface Use {
  readonly call: Call;
  readonly block: number;
  readonly node: number;
  readonly value: number;
  /** Whether its node took replicas when it passed the access on. */
  welcomesCopy: boolean;
  recalls: number;
}

export interface Thread {
  use: Use | undefined;
  work:
    { readonly request: Request; done: number; owedMicros: number; value: number | undefined } | undefined;
  node: number;
  scheduled: { node: number; untilMicros: number };
  ended: boolean;
  /** What the request under way will add to the results. */
  tally:
    { readonly phase: string; readonly sinceMicros: number; accesses: number; localHits: number } | undefined;
  lastRanOn: number;
}

export interface Block {
  /** Of the last write. */
  value: number;
  dirty: boolean;
  mapped: boolean;
}

export interface Original {
  value: number;
  usedOnce: boolean;
  remoteUses: Map<number, number>;
  /** Copies and recalls that have had no reply. */
  unanswered: number;
  retiring: boolean;
}

export interface Replica {
  readonly value: number;
  frequency: number;
  /** It is promised once it has accepted the role of original, and the heir once that is on its way. */
  role: 'replica' | 'promised' | 'heir';
}

/** Its lists and its replicas are in order, the oldest first. */
export interface Node {
  readonly number: number;
  readonly originals: Map<number, Original>;
  readonly inactive: Set<number>;
  readonly active: Set<number>;
  readonly replicas: Map<number, Replica>;
  /** The blocks that it was told to load, and whether each has its frame yet. */
  readonly entering: Map<number, { readonly call: Call; readonly value: number; framed: boolean }>;
  wantedFrames: number;
  /** Reclaimed since the last original, up to their share. */
  replicasTaken: number;
  /** What the last check should have found, and since when the next would find otherwise. */
  tight: boolean;
  outdatedSinceMicros: number | undefined;
  /** As it last recorded it. */
  tightLevel: number;
  /** The home of each block that it is invited to copy. */
  readonly invitations: Map<number, number>;
  copying: boolean;
  runningThreads: number;
}

export interface Model {
  readonly nodes: Node[];
  readonly threads: Map<string, Thread>;
  readonly blocks: Map<number, Block>;
  readonly valuesUsed: Set<number>;
  /** How many blocks the directory has sent to each node, and not struck since. */
  readonly homed: number[];
  lastHome: number;
  lastStepMicros: number;
}

/** One step. */
export interface Scene {
  readonly settings: Settings;
  readonly model: Model;
  readonly world: World;
  readonly refute: (claim: Claim, reason: string) => void;
  /** The blocks that it concerned. */
  readonly touched: Set<number>;
  /** The reads that it answered, with what each should have found. */
  readonly reads: { readonly block: number; readonly value: number }[];
  /** What it should add to each count of each actor, and what it did. */
  readonly counts: Map<string, { due: number; counted: number }>;
}

export type Seen = Handling<Event>;

/** An access as a memory handled it. */
export interface Visit {
  readonly use: Use;
  readonly answer: Extract<Event, { type: 'accessed' }> | undefined;
}

export function emptyModel({ nodes, programs, schedule }: Settings): Model {
  const emptyNode = (_: unknown, number: number): Node => ({
    number,
    originals: new Map(),
    inactive: new Set(),
    active: new Set(),
    replicas: new Map(),
    entering: new Map(),
    wantedFrames: 0,
    replicasTaken: 0,
    tight: false,
    outdatedSinceMicros: undefined,
    tightLevel: 0,
    invitations: new Map(),
    copying: false,
    runningThreads: 0,
  });
  const emptyThread = (index: number): Thread => {
    const scheduled = { ...schedule(index)(0) };
    const { node } = scheduled;
    return {
      use: undefined,
      work: undefined,
      node,
      scheduled,
      ended: false,
      tally: undefined,
      lastRanOn: node,
    };
  };
  return {
    nodes: Array.from({ length: nodes }, emptyNode),
    threads: new Map(programs.map((_, index) => [`t${index}`, emptyThread(index)])),
    blocks: new Map(),
    valuesUsed: new Set([0]),
    homed: new Array<number>(nodes).fill(0),
    lastHome: -1,
    lastStepMicros: 0,
  };
}

export function blockOf({ blocks }: Model, block: number): Block {
  const known = blocks.get(block) ?? { value: 0, dirty: false, mapped: false };
  blocks.set(block, known);
  return known;
}

/** The number in an address such as `n1`, `n1.cpu` or `t0`. */
export const numberOf = (address: string): number => parseInt(address.slice(1), 10);

export const holdersOf = ({ nodes }: Model, block: number): Node[] =>
  nodes.filter(({ replicas }) => replicas.has(block));

export const listed = (nodes: readonly Node[]): string =>
  nodes.map(({ number }) => `n${number}`).join(', ') || 'no node';

export const isLocked = ({ unanswered, retiring }: Original): boolean => retiring || unanswered > 0;
export const isWrite = (call: Call): boolean => call === 'write' || call === 'store';
export const isMapping = (call: Call): boolean => call === 'mmap' || call === 'store';

export const excludesReplicas = ({ policy }: Settings, call: Call): boolean =>
  isWrite(call) || (isMapping(call) && !policy.replicateMapped);
