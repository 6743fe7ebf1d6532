import { recipes, type Effects } from '../../src/index.ts';
import type { CpuRequest, DiskReply, DiskRequest } from '../hardware/index.ts';
import { emptyNormalCache, originalOf, type NormalCache } from './normal-cache.ts';
import { needsOriginal, type Access, type Accessed, type ToDirectory, type ToMemory } from './messages.ts';
import { emptyReplicaCache, type ReplicaCache } from './replica-cache.ts';
import { memoryOf, type Computer } from './settings.ts';

export interface MemoryInput {
  computer: Computer;
  node: number;
}

export interface MemoryContext extends MemoryInput {
  originals: NormalCache;
  replicas: ReplicaCache;
  freeFrames: number;
  /** The frames that applications hold for their own data, and how many they want. */
  takenFrames: number;
  wantedFrames: number;
  /** Accesses to blocks that will have their original here, once a frame is free. */
  needingFrames: Access[];
  /** Those that have their frame, and wait for the disk. */
  loading: Map<number, Access>;
  /** How many originals are on their way out, so that their frames will soon be free. */
  retiring: number;
  /** Blocks that have left. For each time that one did, the accesses that came before the directory knew. */
  departed: Map<number, Access[][]>;
  /** How many replicas reclaim takes before its next original. */
  replicasOwed: number;
  /** The verdict of the last check of free memory. */
  takesReplicas: boolean;
  /** The blocks to replicate when the processor is idle, with their home nodes. */
  invitations: Map<number, number>;
}

export type MemoryEvent =
  | ToMemory
  | (DiskReply & { type: 'diskReadDone' })
  | (DiskReply & { type: 'diskWriteDone' })
  /** From outside: applications now want this many of the node's frames. */
  | { type: 'squeeze'; frames: number }
  | { type: 'retire'; block: number }
  | { type: 'check' }
  | { type: 'reclaim' }
  | { type: 'computed' };

type Sent = MemoryEvent | ToDirectory | Accessed | DiskRequest | CpuRequest;
export type MemoryEffects = Effects<MemoryEvent, Sent>;

/** Makers of actions and guards, for the memory machine and for variants of it. */
export const memoryRecipes = recipes<MemoryContext, MemoryEvent, Sent>();

export function initialMemory({ computer, node }: MemoryInput): MemoryContext {
  return {
    computer,
    node,
    originals: emptyNormalCache(),
    replicas: emptyReplicaCache(),
    freeFrames: computer.frames,
    takenFrames: 0,
    wantedFrames: 0,
    needingFrames: [],
    loading: new Map(),
    retiring: 0,
    departed: new Map(),
    replicasOwed: computer.policy.replicasPerOriginal,
    takesReplicas: true,
    invitations: new Map(),
  };
}

export function isExclusive({ computer }: MemoryContext, { call }: Access): boolean {
  return needsOriginal(call, computer.policy.replicateMapped);
}

/** Readers start again on their own node, which may have a replica by now. */
export function retry(context: MemoryContext, waiting: readonly Access[], io: MemoryEffects): void {
  for (const access of waiting) {
    io.send(isExclusive(context, access) ? io.self : memoryOf(context.computer, access.node), access);
  }
}

export function unlock(context: MemoryContext, block: number, io: MemoryEffects): void {
  const page = originalOf(context.originals, block);
  page.lock = null;
  retry(context, page.waiting.splice(0), io);
}

export function recall(context: MemoryContext, block: number, io: MemoryEffects): void {
  const { computer, node, originals } = context;
  for (const holder of originalOf(originals, block).holders) {
    io.send(memoryOf(computer, holder), { type: 'recall', block, node });
  }
}
