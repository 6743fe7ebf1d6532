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

/** `ascending` are the ages of a node's pages. Its spare frames count as infinitely old. */
export function ageRuns(ascending: Float64Array, spareFrames: number): Pick<AgeSummary, 'ages' | 'counts'> {
  const ages = spareFrames > 0 ? [Infinity] : [];
  const counts = spareFrames > 0 ? [spareFrames] : [];
  for (let left = ascending.length; left > 0;) {
    const count = Math.min(left, Math.max(1, Math.floor((ascending.length - left) * runGrowth)));
    left -= count;
    ages.push(ascending[left] as number);
    counts.push(count);
  }
  return { ages, counts };
}

type Summaries = readonly (AgeSummary | undefined)[];

const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** How many of a node's reported pages are older than `age`, and how many are just that old. */
function countAround(summary: AgeSummary | undefined, age: number): { older: number; tied: number } {
  const around = { older: 0, tied: 0 };
  summary?.ages.forEach((runAge, run) => {
    if (runAge >= age) around[runAge > age ? 'older' : 'tied'] += summary.counts[run] ?? 0;
  });
  return around;
}

/** Shares the M oldest reported pages out among their nodes. Pages as old as the M-th count in proportion. */
export function weigh(summaries: Summaries, pages: number): Pick<Epoch, 'weights' | 'minAge'> {
  if (pages === 0) return { weights: summaries.map(() => 0), minAge: 0 };
  const ages = Float64Array.from(summaries.flatMap((summary) => summary?.ages ?? [])).sort();
  const around = (age: number): ReturnType<typeof countAround>[] =>
    summaries.map((each) => countAround(each, age));
  let [low, high] = [0, ages.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (sum(around(ages[middle] as number).map(({ older, tied }) => older + tied)) >= pages) low = middle;
    else high = middle - 1;
  }
  const minAge = ages[low] as number;
  const shares = around(minAge);
  let wanted = pages - sum(shares.map(({ older }) => older));
  let offered = sum(shares.map(({ tied }) => tied));
  const weights = shares.map(({ older, tied }) => {
    const taken = tied === 0 ? 0 : Math.round((wanted * tied) / offered);
    wanted -= taken;
    offered -= tied;
    return older + taken;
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
