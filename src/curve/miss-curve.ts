import { InputError, present } from '../errors.ts';
import type { Reference } from '../workloads/reference.ts';
import { LruStack } from './lru-stack.ts';
import { optimalMisses } from './optimum.ts';

/** The references that found their page between two depths of the LRU stack, both included. The top is 1. */
export interface DepthBucket {
  fromDepth: number;
  toDepth: number;
  references: number;
}

/** The cache starts empty, cold misses count, and writes allocate. */
export interface MissCurve {
  references: number;
  distinctPages: number;
  frames: number[];
  lruMisses: number[];
  optMisses: number[];
  /** Buckets end at powers of two. First uses have no depth, and are in none. */
  histogram: DepthBucket[];
}

type Pages = Iterable<Pick<Reference, 'page'>>;

const maxReferences = 2 ** 30;
const maxPages = 2 ** 26;
/** A Map holds 2^24 entries at most, so pages are spread over several. */
const mapCount = 61;

/** Exact misses under LRU and the optimum. The default sizes double until every page fits. */
export function missCurve(references: Pages, frames?: readonly number[]): MissCurve {
  for (const size of frames ?? []) {
    if (!Number.isSafeInteger(size) || size < 1) {
      throw new InputError(`A number of frames must be a whole number from 1, not ${size}`);
    }
  }
  let nextUse: Int32Array = new Int32Array(1024);
  let lastUse: Int32Array = new Int32Array(1024);
  const misses = scan(references, (now, page, isNew) => {
    if (now === maxReferences) throw new InputError('The optimum is limited to 2^30 references');
    if (now === nextUse.length) nextUse = doubled(nextUse);
    if (page === lastUse.length) lastUse = doubled(lastUse);
    if (!isNew) nextUse[lastUse[page] as number] = now;
    lastUse[page] = now;
  });
  const distinctPages = misses.length - 1;
  const lruAt = (size: number): number =>
    present(misses[Math.min(size, distinctPages)], 'the misses at a size');
  const doublings: number[] = [];
  for (let size = 1; size < 2 * distinctPages; size *= 2) doublings.push(Math.min(size, distinctPages));
  const sizes = [...(frames ?? doublings)];
  const uses = nextUse.subarray(0, lruAt(0));
  return {
    references: lruAt(0),
    distinctPages,
    frames: sizes,
    lruMisses: sizes.map(lruAt),
    optMisses: sizes.map((size) =>
      lruAt(size) === distinctPages ? distinctPages : optimalMisses(uses, size),
    ),
    histogram: doublings.map((toDepth, index) => {
      const above = doublings[index - 1] ?? 0;
      return { fromDepth: above + 1, toDepth, references: lruAt(above) - lruAt(toDepth) };
    }),
  };
}

/** LRU's misses at every size, from no frames to one for each page. Memory grows only with the pages. */
export function lruCurve(references: Pages): number[] {
  return scan(references, () => {});
}

function scan(references: Pages, visit: (now: number, page: number, isNew: boolean) => void): number[] {
  const indexes = Array.from({ length: mapCount }, () => new Map<number, number>());
  const stack = new LruStack();
  const atDepth = [0];
  let now = 0;
  for (const { page } of references) {
    const known = present(indexes[Math.floor(page / 64) % mapCount], 'a page that is a whole number');
    let index = known.get(page);
    if (index === undefined) {
      if (stack.size === maxPages) throw new InputError('A miss curve is limited to 2^26 distinct pages');
      known.set(page, (index = stack.size));
      atDepth.push(0);
    }
    const depth = stack.use(index);
    if (depth > 0) atDepth[depth] = (atDepth[depth] as number) + 1;
    visit(now++, index, depth === 0);
  }
  let misses = now;
  return atDepth.map((hits) => (misses -= hits));
}

function doubled(values: Int32Array): Int32Array {
  const longer = new Int32Array(2 * values.length);
  longer.set(values);
  return longer;
}
