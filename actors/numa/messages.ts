/** What threads, memories and the directory say to each other. Messages may be reordered, and are never lost. */
import type { Address } from '../../src/index.ts';

/** `mmap` loads from a mapping of the page, and `store` writes to one. */
export const calls = ['read', 'write', 'sendfile', 'mmap', 'store'] as const;
export type Call = (typeof calls)[number];

/** One thread's use of one block. It travels until a memory can serve it. */
export interface Access {
  type: 'access';
  call: Call;
  block: number;
  /** What a write leaves in the block. */
  version: number;
  thread: Address;
  /** Where the thread runs. */
  node: number;
  /** Whether that node takes replicas just now. */
  takesReplicas: boolean;
  /** What it has cost its thread on the way. */
  spentMicros: number;
}

export interface Accessed {
  type: 'accessed';
  local: boolean;
  micros: number;
}

/** A message of one of these types about a block, from the node that it names. */
export type About<Type> = Type extends string ? { type: Type; block: number; node: number } : never;

/** Carries the role of original to a node that has promised its replica for it. */
export interface Promote {
  type: 'promote';
  block: number;
  dirty: boolean;
  mapped: boolean;
  holders: number[];
}

export type ToMemory =
  | Access
  | Promote
  | { type: 'load'; access: Access }
  | (About<'copy'> & { version: number })
  | About<'kept' | 'refused' | 'invite' | 'fetch' | 'recall' | 'dropped' | 'offer' | 'accepted' | 'declined'>
  | { type: 'forgotten'; block: number }
  | { type: 'moving'; block: number; heir: number };

export type ToDirectory = Access | About<'placed' | 'forget'> | (About<'move'> & { heir: number });

export type NumaMessage = ToMemory | ToDirectory | Accessed;

/** What memories tell the invariants. */
export type NumaNote =
  | { type: 'read'; block: number; version: number; from: 'original' | 'replica' }
  | { type: 'written'; block: number; version: number }
  | { type: 'replicated'; block: number }
  | { type: 'reclaimed'; what: 'original' | 'replica'; block: number; replicasLeft: number };

export const writes = (call: Call): boolean => call === 'write' || call === 'store';
export const maps = (call: Call): boolean => call === 'mmap' || call === 'store';

/** Whether a call can be served only by an original that has no replicas. */
export const needsOriginal = (call: Call, replicateMapped: boolean): boolean =>
  writes(call) || (maps(call) && !replicateMapped);
