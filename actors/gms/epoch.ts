/** The arithmetic of section 3.2: from the nodes' ages to weights, MinAge, M and T. */
import type { Address } from '../../src/index.ts';
import { sum } from '../sum.ts';
import type { Settings } from './settings.ts';

/** One node's pages, oldest first, in runs: `counts[i]` more pages are at least `ages[i]` old. */
export interface AgeSummary {
  readonly ages: readonly number[];
  readonly counts: readonly number[];
  readonly idlePages: number;
  readonly localPages: number;
  readonly globalPages: number;
  /** How many of its pages were replaced in the epoch that is ending. */
  readonly replaced: number;
}

export type EpochTrigger = 'view' | 'duration' | 'replaced' | 'inaccurate';

export interface Epoch {
  readonly view: number;
  readonly number: number;
  readonly startedAt: number;
  /** The paper's M and T. */
  readonly pages: number;
  readonly durationMicros: number;
  /** By peer: how many of the M oldest pages it holds. */
  readonly weights: readonly number[];
  /** Infinity while the M oldest are all free frames, and 0 when too little is idle. */
  readonly minAge: number;
  /** The node that will end this epoch and plan the next. */
  readonly initiator: Address;
}

/** A run holds this share of the pages before it, so a weight is right to within that share. */
export const runGrowth = 1 / 16;

/** Pages mostly come to a node in the order of their ages, which makes sorting by insertion the faster way. */
function oldestFirst(ages: number[]): ArrayLike<number> {
  let movesLeft = 8 * ages.length;
  for (let next = 1; next < ages.length; next++) {
    const age = ages[next] as number;
    let slot = next;
    for (; slot > 0 && (ages[slot - 1] as number) < age; slot--) ages[slot] = ages[slot - 1] as number;
    ages[slot] = age;
    movesLeft -= next - slot;
    if (movesLeft < 0) return new Float64Array(ages).sort().reverse();
  }
  return ages;
}

/** Sums up the ages of a node's pages, and may reorder them. Its spare frames count as infinitely old. */
export function ageRuns(pageAges: number[], spareFrames: number): Pick<AgeSummary, 'ages' | 'counts'> {
  const sorted = oldestFirst(pageAges);
  const ages = spareFrames > 0 ? [Infinity] : [];
  const counts = spareFrames > 0 ? [spareFrames] : [];
  for (let covered = 0; covered < sorted.length;) {
    const count = Math.min(sorted.length - covered, Math.max(1, Math.floor(covered * runGrowth)));
    covered += count;
    ages.push(sorted[covered - 1] as number);
    counts.push(count);
  }
  return { ages, counts };
}

type Summaries = readonly (AgeSummary | undefined)[];

const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** How many of a node's reported pages are older than `age`, with or without those just that old. */
function countOlder(summary: AgeSummary | undefined, age: number, withTied: boolean): number {
  if (!summary) return 0;
  const { ages, counts } = summary;
  let count = 0;
  for (let run = 0; (ages[run] ?? -1) > age || (withTied && ages[run] === age); run++)
    count += counts[run] as number;
  return count;
}

/** The age of the `rank`-th oldest reported page. */
function ageAtRank(summaries: Summaries, rank: number): number {
  const reported: number[] = [];
  for (const summary of summaries) if (summary) reported.push(...summary.ages);
  const ages = oldestFirst(reported);
  let low = 0;
  for (let high = ages.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (sum(summaries.map((each) => countOlder(each, ages[middle] as number, true))) >= rank) high = middle;
    else low = middle + 1;
  }
  return ages[low] as number;
}

/** Shares the M oldest reported pages out among their nodes. Pages as old as the M-th count in proportion. */
export function weigh(summaries: Summaries, pages: number): Pick<Epoch, 'weights' | 'minAge'> {
  if (pages === 0) return { weights: summaries.map(() => 0), minAge: 0 };
  const minAge = ageAtRank(summaries, pages);
  const older = summaries.map((each) => countOlder(each, minAge, false));
  const tied = summaries.map((each, peer) => countOlder(each, minAge, true) - (older[peer] ?? 0));
  let wanted = pages - sum(older);
  let offered = sum(tied);
  const weights = tied.map((count, peer) => {
    const taken = count === 0 ? 0 : Math.round((wanted * count) / offered);
    wanted -= taken;
    offered -= count;
    return (older[peer] ?? 0) + taken;
  });
  return { weights, minAge };
}

/** Chooses M and T from the idle memory, and from how the last epoch went. */
export function sizeEpoch(
  settings: Settings,
  summaries: Summaries,
  lastMicros: number,
  trigger: EpochTrigger,
): Pick<Epoch, 'pages' | 'durationMicros'> {
  const total = (field: (summary: AgeSummary) => number): number =>
    sum(summaries.map((summary) => (summary ? field(summary) : 0)));
  const idle = total(({ idlePages }) => idlePages);
  const reported = total(({ counts }) => sum(counts));
  if (idle === 0 || idle < reported * settings.minIdleShare)
    return { pages: 0, durationMicros: settings.epochMicros };

  const rate = lastMicros > 0 ? total(({ replaced }) => replaced) / lastMicros : 0;
  const expected = clamp(
    rate * settings.epochMicros,
    idle * settings.minEpochShare,
    idle * settings.maxEpochShare,
  );
  const pages = Math.min(reported, settings.epochPages ?? Math.ceil(expected));
  // Twice what is expected, so that T ends an epoch only when the rate has dropped.
  const lasting = 2 * Math.min(pages / rate, trigger === 'inaccurate' ? lastMicros : Infinity);
  return { pages, durationMicros: clamp(lasting, settings.minEpochMicros, settings.maxEpochMicros) };
}
