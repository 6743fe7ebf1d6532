import type { PageId } from './pages.ts';

export interface Aged {
  usedAt: number;
}

/**
 * Frames by page, that always knows its oldest. A hit must cost one lookup, so the heap is lazy: an entry
 * may be out of date or dead, and is put right only when it reaches the top.
 */
export interface AgeQueue<Frame extends Aged> {
  frames: Map<PageId, Frame>;
  heapPages: PageId[];
  heapTimes: number[];
}

export function ageQueue<Frame extends Aged>(): AgeQueue<Frame> {
  return { frames: new Map(), heapPages: [], heapTimes: [] };
}

export function oldestPage({ heapPages }: AgeQueue<Aged>): PageId | undefined {
  return heapPages[0];
}

/** When the oldest page was last used; Infinity if there is none. */
export function oldestUse({ heapTimes }: AgeQueue<Aged>): number {
  return heapTimes[0] ?? Infinity;
}

/** Up to `count` pages, the oldest first. They stay in the queue. */
export function oldestPages(queue: AgeQueue<Aged>, count: number): { page: PageId; usedAt: number }[] {
  const found = new Map<PageId, number>();
  while (found.size < count && queue.heapPages.length > 0) {
    found.set(queue.heapPages[0] as PageId, oldestUse(queue));
    pop(queue);
    settle(queue);
  }
  return [...found].map(([page, usedAt]) => {
    push(queue, page, usedAt);
    return { page, usedAt };
  });
}

export function addPage<Frame extends Aged>(queue: AgeQueue<Frame>, page: PageId, frame: Frame): void {
  queue.frames.set(page, frame);
  push(queue, page, frame.usedAt);
}

export function touchPage(queue: AgeQueue<Aged>, page: PageId, frame: Aged, usedAt: number): void {
  frame.usedAt = usedAt;
  if (queue.heapPages[0] === page) settle(queue);
}

export function removePage(queue: AgeQueue<Aged>, page: PageId): void {
  queue.frames.delete(page);
  if (queue.heapPages.length >= 2 * queue.frames.size) rebuild(queue);
  else if (queue.heapPages[0] === page) settle(queue);
}

function push({ heapPages, heapTimes }: AgeQueue<Aged>, page: PageId, time: number): void {
  let slot = heapPages.length;
  while (slot > 0) {
    const parent = (slot - 1) >> 1;
    if ((heapTimes[parent] as number) <= time) break;
    heapPages[slot] = heapPages[parent] as PageId;
    heapTimes[slot] = heapTimes[parent] as number;
    slot = parent;
  }
  heapPages[slot] = page;
  heapTimes[slot] = time;
}

function rebuild(queue: AgeQueue<Aged>): void {
  queue.heapPages = [];
  queue.heapTimes = [];
  queue.frames.forEach(({ usedAt }, page) => push(queue, page, usedAt));
}

function settle(queue: AgeQueue<Aged>): void {
  const { frames, heapPages, heapTimes } = queue;
  for (let page = heapPages[0]; page !== undefined; page = heapPages[0]) {
    const frame = frames.get(page);
    if (frame?.usedAt === heapTimes[0]) return;
    if (frame) sink(queue, page, frame.usedAt);
    else pop(queue);
  }
}

function pop(queue: AgeQueue<Aged>): void {
  const last = queue.heapPages.pop() as PageId;
  const time = queue.heapTimes.pop() as number;
  if (queue.heapPages.length > 0) sink(queue, last, time);
}

/** Replaces the top entry. */
function sink({ heapPages, heapTimes }: AgeQueue<Aged>, page: PageId, time: number): void {
  const size = heapPages.length;
  let slot = 0;
  for (let child = 1; child < size; child = 2 * slot + 1) {
    if (child + 1 < size && (heapTimes[child + 1] as number) < (heapTimes[child] as number)) child++;
    if ((heapTimes[child] as number) >= time) break;
    heapPages[slot] = heapPages[child] as PageId;
    heapTimes[slot] = heapTimes[child] as number;
    slot = child;
  }
  heapPages[slot] = page;
  heapTimes[slot] = time;
}
