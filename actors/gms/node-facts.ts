/** What a node can tell about itself, for policies and results. */
import { oldestUse } from './age-queue.ts';
import type { PolicyNode } from './policy.ts';

/** Section 2 of Voelker et al.: it runs no job, only jobs that fit its memory, or one that pages. */
export type NodeClass = 'idle' | 'local' | 'global';

/** A node counts as global for this long after it had to evict a page of its own. */
const pagingWindowMicros = 1e6;

export function isBusy({ exhausted, paused }: PolicyNode): boolean {
  return !exhausted && !paused;
}

export function isPaging({ evictedAt }: PolicyNode, now: number): boolean {
  return evictedAt > 0 && now - evictedAt <= pagingWindowMicros;
}

export function classOf(node: PolicyNode, now: number): NodeClass {
  if (!isBusy(node)) return 'idle';
  return isPaging(node, now) ? 'global' : 'local';
}

/** Free frames beyond the node's own reserve. */
export function spareFrames({ free, profile }: PolicyNode): number {
  return Math.max(0, free - profile.freeHigh);
}

/**
 * The age of the node's oldest page, or of its `rank`-th oldest, without the boost. Spare frames count as
 * infinitely old, and a page that the node does not have as new.
 */
export function oldestAge(node: PolicyNode, now: number, rank = 1): number {
  const { local, global, clock } = node;
  const wanted = rank - spareFrames(node);
  if (wanted <= 0) return Infinity;
  const at = Math.max(now, clock);
  if (wanted === 1) return Math.max(0, at - Math.min(oldestUse(local), oldestUse(global)));
  const uses = new Float64Array(local.frames.size + global.frames.size);
  let filled = 0;
  for (const { frames } of [local, global]) for (const { usedAt } of frames.values()) uses[filled++] = usedAt;
  return Math.max(0, at - (uses.sort()[wanted - 1] ?? at));
}
