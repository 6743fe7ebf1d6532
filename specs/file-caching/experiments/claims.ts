/** What the thesis's words, such as "similar" and "overwhelms", are taken to mean. */
import { formatNumber, pairedDifference, qualitativeClaim, type Claim } from '../../../src/index.ts';
import type { Compared, Contest, Point } from './figures.ts';
import { meanOf, type Batches } from './measure.ts';

function isFaster(subject: Batches, baseline: Batches): boolean {
  if (subject === 'unstable' || baseline === 'unstable') return subject !== 'unstable';
  const { mean, halfWidth } = pairedDifference(subject, baseline);
  return mean + halfWidth < 0;
}

const relations = {
  beats: { words: 'is significantly faster than', holds: isFaster },
  trails: { words: 'is significantly slower than', holds: (a, b) => isFaster(b, a) },
  matches: { words: 'is within 10% of', holds: (a, b) => Math.abs(meanOf(a) / meanOf(b) - 1) <= 0.1 },
  keepsUpWith: { words: 'is at most 5% slower than', holds: (a, b) => meanOf(a) / meanOf(b) <= 1.05 },
} satisfies Record<string, { words: string; holds(subject: Batches, baseline: Batches): boolean }>;

/** One part of a claim's test, with its outcome. */
export interface Finding {
  readonly test: string;
  readonly measured: string;
  readonly holds: boolean;
}

/** Whether `subject` stands in a relation to `baseline` in every contest. `where` describes the contests. */
export function compare<Name extends string = Compared>(
  where: string,
  contests: readonly Readonly<Record<NoInfer<Name>, Batches>>[],
  subject: Name,
  relation: keyof typeof relations,
  baseline: Name,
): Finding {
  const { words, holds } = relations[relation];
  const held = contests.filter((entry) => holds(entry[subject], entry[baseline])).length;
  const quotients = contests.map((entry) => meanOf(entry[subject]) / meanOf(entry[baseline]));
  const ends = [Math.min(...quotients), Math.max(...quotients)].map((quotient) =>
    quotient > 0 && quotient < Infinity ? quotient.toFixed(2) : 'unstable',
  );
  return {
    test: `${subject} ${words} ${baseline} ${where}`,
    measured: `${subject}/${baseline} ${[...new Set(ends)].join(' to ')} (${held} of ${contests.length} hold)`,
    holds: held > 0 && held === contests.length,
  };
}

/** The thesis calls a system overwhelmed when the mean response exceeds the 2 s between arrivals. */
export function isOverwhelmed(batches: Batches): boolean {
  return meanOf(batches) > 2;
}

export function overwhelms(
  where: string,
  contests: readonly Contest[],
  strategy: Compared,
  expected = true,
): Finding {
  const means = contests.map((entry) => meanOf(entry[strategy]));
  const closest = expected ? Math.min(...means) : Math.max(...means);
  const bound = `${expected ? 'at least' : 'at most'} ${formatNumber(closest)} s`;
  return {
    test: `${strategy} is ${expected ? 'unstable or above' : 'stable and below'} 2 s ${where}`,
    measured: `${strategy} ${closest === Infinity ? 'unstable' : bound}`,
    holds: contests.every((entry) => isOverwhelmed(entry[strategy]) === expected),
  };
}

/** The ratio from which `strategy` stays faster than never caching, interpolated. NaN if it never is. */
export function breakEven(curve: readonly Point[], strategy: Compared): number {
  const gaps = curve.map((point) => ({
    ratio: point.ratio,
    gap: meanOf(point[strategy]) - meanOf(point.never),
  }));
  const last = gaps.findLastIndex(({ gap }) => !(gap < 0));
  const [behind, ahead] = [gaps[last], gaps[last + 1]];
  if (!ahead) return NaN;
  if (!behind || !Number.isFinite(behind.gap)) return ahead.ratio;
  return behind.ratio + ((ahead.ratio - behind.ratio) * behind.gap) / (behind.gap - ahead.gap);
}

/** A statement of the thesis, which agrees if all its findings hold. */
export function conclusion(
  claim: { readonly id: string; readonly statement: string; readonly reason?: string },
  ...findings: Finding[]
): Claim {
  return qualitativeClaim({
    ...claim,
    published: 'holds',
    measured: findings.map(({ measured }) => measured).join('; '),
    test: findings.map(({ test }) => test).join('; '),
    holds: findings.every(({ holds }) => holds),
  });
}
