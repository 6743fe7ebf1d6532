/** A node's share of the normal cache (NC): originals, on Linux's active and inactive lists. */
import { present } from '../../src/index.ts';
import type { Access } from './messages.ts';
import { append, emptyQueue, none, oldestFirst, unlink, type Linked, type Queue } from './queue.ts';

export interface Original extends Linked {
  version: number;
  dirty: boolean;
  mapped: boolean;
  referenced: boolean;
  list: 'active' | 'inactive';
  /** Remote accesses, by node. */
  counts: number[];
  /** The nodes that may hold a replica. They reclaim replicas without telling. */
  holders: number[];
  /** Why the page is locked, if it is. A retiring page is on neither list. */
  lock: 'copying' | 'recalling' | 'retiring' | null;
  waiting: Access[];
}

export interface NormalCache {
  pages: Map<number, Original>;
  active: Queue;
  inactive: Queue;
}

/** Linux's SWAP_CLUSTER_MAX. */
const refillPages = 32;

export function emptyNormalCache(): NormalCache {
  return { pages: new Map(), active: emptyQueue(), inactive: emptyQueue() };
}

export function originalOf(cache: NormalCache, block: number): Original {
  return present(cache.pages.get(block), 'the original');
}

export function addOriginal(cache: NormalCache, block: number, version: number, nodes: number): Original {
  cache.pages.set(block, {
    version,
    dirty: false,
    mapped: false,
    referenced: false,
    list: 'inactive',
    counts: new Array<number>(nodes).fill(0),
    holders: [],
    lock: null,
    waiting: [],
    older: none,
    newer: none,
  });
  append(cache.inactive, cache.pages, block);
  return originalOf(cache, block);
}

function moveTo(cache: NormalCache, block: number, list: Original['list']): void {
  const page = originalOf(cache, block);
  unlink(cache[page.list], cache.pages, block);
  append(cache[list], cache.pages, block);
  page.list = list;
  page.referenced = false;
}

/** The second use of an inactive page makes it active. */
export function markAccessed(cache: NormalCache, block: number): void {
  const page = originalOf(cache, block);
  if (page.list === 'active') return;
  if (page.referenced) moveTo(cache, block, 'active');
  else page.referenced = true;
}

/** Linux 2.6.7 aims at an active list of two thirds of the cache. */
export function inactiveIsShort({ active, inactive }: NormalCache): boolean {
  return active.size > 2 * inactive.size;
}

export function refillInactive(cache: NormalCache): void {
  for (let left = Math.min(refillPages, Math.ceil(cache.active.size / 3)); left > 0; left--) {
    moveTo(cache, cache.active.oldest, 'inactive');
  }
}

/** The oldest page that is not locked, from the inactive list if it has one. */
export function coldestOriginal(cache: NormalCache): number | undefined {
  for (const list of [cache.inactive, cache.active]) {
    for (const block of oldestFirst(list, cache.pages)) if (!originalOf(cache, block).lock) return block;
  }
  return undefined;
}
