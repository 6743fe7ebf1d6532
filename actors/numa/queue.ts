/** A queue of blocks, linked through their entries as the kernel's page lists are, so every step is O(1). */
import { present } from '../../src/index.ts';

export const none = -1;

export interface Linked {
  older: number;
  newer: number;
}

export interface Queue {
  oldest: number;
  newest: number;
  size: number;
}

type Entries = ReadonlyMap<number, Linked>;

export const emptyQueue = (): Queue => ({ oldest: none, newest: none, size: 0 });

const linksOf = (entries: Entries, block: number): Linked => present(entries.get(block), 'a queued block');

export function append(queue: Queue, entries: Entries, block: number): void {
  linksOf(entries, block).older = queue.newest;
  if (queue.newest === none) queue.oldest = block;
  else linksOf(entries, queue.newest).newer = block;
  queue.newest = block;
  queue.size++;
}

export function unlink(queue: Queue, entries: Entries, block: number): void {
  const links = linksOf(entries, block);
  const { older, newer } = links;
  if (older === none) queue.oldest = newer;
  else linksOf(entries, older).newer = newer;
  if (newer === none) queue.newest = older;
  else linksOf(entries, newer).older = older;
  links.older = links.newer = none;
  queue.size--;
}

export function* oldestFirst(queue: Queue, entries: Entries): Generator<number> {
  for (let block = queue.oldest; block !== none; block = linksOf(entries, block).newer) yield block;
}
