/** A node's replica cache (NCC): eight LRU queues, where queue i holds frequencies 2^i to 2^(i+1) - 1. */
import { present } from '../../src/index.ts';
import { append, emptyQueue, none, oldestFirst, unlink, type Linked, type Queue } from './queue.ts';

export interface Replica extends Linked {
  version: number;
  frequency: number;
  /** It is about to become the original, so it is in no queue and cannot be reclaimed. */
  promised: boolean;
}

export interface ReplicaCache {
  pages: Map<number, Replica>;
  queues: Queue[];
}

const queueCount = 8;
const maxFrequency = 2 ** queueCount - 1;

export function emptyReplicaCache(): ReplicaCache {
  return { pages: new Map(), queues: Array.from({ length: queueCount }, emptyQueue) };
}

export function replicaOf(cache: ReplicaCache, block: number): Replica {
  return present(cache.pages.get(block), 'the replica');
}

export const queueIndex = (frequency: number): number => 31 - Math.clz32(frequency);

function queueOf(cache: ReplicaCache, { frequency }: Replica): Queue {
  return present(cache.queues[queueIndex(frequency)], 'a frequency queue');
}

export function addReplica(cache: ReplicaCache, block: number, version: number): void {
  const replica = { version, frequency: 1, promised: false, older: none, newer: none };
  cache.pages.set(block, replica);
  append(queueOf(cache, replica), cache.pages, block);
}

/** Whether there was one to remove. */
export function removeReplica(cache: ReplicaCache, block: number): boolean {
  const replica = cache.pages.get(block);
  if (replica && !replica.promised) unlink(queueOf(cache, replica), cache.pages, block);
  return cache.pages.delete(block);
}

export function promiseReplica(cache: ReplicaCache, block: number): void {
  const replica = replicaOf(cache, block);
  unlink(queueOf(cache, replica), cache.pages, block);
  replica.promised = true;
}

function requeue(cache: ReplicaCache, block: number, replica: Replica, frequency: number): void {
  unlink(queueOf(cache, replica), cache.pages, block);
  replica.frequency = frequency;
  append(queueOf(cache, replica), cache.pages, block);
}

export function hitReplica(cache: ReplicaCache, block: number): Replica {
  const replica = replicaOf(cache, block);
  if (!replica.promised) requeue(cache, block, replica, Math.min(replica.frequency + 1, maxFrequency));
  return replica;
}

/** Lowers every frequency above one by one. A replica that stays in its queue keeps its place. */
export function decay(cache: ReplicaCache): void {
  for (const block of cache.queues.slice(1).flatMap((queue) => [...oldestFirst(queue, cache.pages)])) {
    const replica = replicaOf(cache, block);
    const frequency = replica.frequency - 1;
    if (queueIndex(frequency) === queueIndex(replica.frequency)) replica.frequency = frequency;
    else requeue(cache, block, replica, frequency);
  }
}

/** The least recently used replica of the lowest queue that has one. */
export function coldestReplica({ queues }: ReplicaCache): number | undefined {
  return queues.find(({ size }) => size > 0)?.oldest;
}

export function reclaimableReplicas({ queues }: ReplicaCache): number {
  return queues.reduce((sum, { size }) => sum + size, 0);
}
