const bucketsPerOctave = 64;
const smallest = 2 ** -16;
const bucketCount = 80 * bucketsPerOctave;

export interface Distribution {
  readonly count: number;
  readonly mean: number;
  readonly min: number;
  readonly max: number;
  /** Percentiles are within 0.6% of a true sample's value. */
  readonly p50: number;
  readonly p95: number;
  readonly p99: number;
}

/** Summarises any number of non-negative samples in constant space. Plain data, so that it can be copied. */
export interface Histogram {
  count: number;
  sum: number;
  min: number;
  max: number;
  /** The number of the bucket that `buckets` begins with. */
  lowest: number;
  readonly buckets: number[];
}

export function emptyHistogram(): Histogram {
  return { count: 0, sum: 0, min: Infinity, max: -Infinity, lowest: 0, buckets: [] };
}

export function addSample(histogram: Histogram, value: number): void {
  histogram.count++;
  histogram.sum += value;
  if (value < histogram.min) histogram.min = value;
  if (value > histogram.max) histogram.max = value;
  const position = value > smallest ? Math.log2(value / smallest) * bucketsPerOctave : 0;
  const bucket = Math.min(position, bucketCount) | 0;
  const { buckets } = histogram;
  if (buckets.length === 0) histogram.lowest = bucket;
  if (bucket < histogram.lowest) {
    buckets.unshift(...new Array<number>(histogram.lowest - bucket).fill(0));
    histogram.lowest = bucket;
  }
  const index = bucket - histogram.lowest;
  while (buckets.length <= index) buckets.push(0);
  buckets[index] = (buckets[index] ?? 0) + 1;
}

export function summarise({ count, sum, min, max, lowest, buckets }: Histogram): Distribution {
  if (count === 0) return { count, mean: 0, min: 0, max: 0, p50: 0, p95: 0, p99: 0 };
  const percentile = (share: number): number => {
    let seen = 0;
    const bucket = lowest + buckets.findIndex((samples) => (seen += samples) >= share * count);
    if (bucket === 0) return min;
    return Math.min(max, Math.max(min, smallest * 2 ** ((bucket + 0.5) / bucketsPerOctave)));
  };
  return {
    count,
    mean: sum / count,
    min,
    max,
    p50: percentile(0.5),
    p95: percentile(0.95),
    p99: percentile(0.99),
  };
}
