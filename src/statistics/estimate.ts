import { InputError, present } from '../errors.ts';
import { studentT95 } from './student.ts';

/** A mean with its 95% confidence interval, `mean ± halfWidth`. */
export interface Estimate {
  readonly mean: number;
  /** One sample bounds nothing: its half-width is `Infinity`, which JSON writes as `null`. */
  readonly halfWidth: number;
  readonly count: number;
}

/** Summing offsets from the first sample keeps the mean of equal samples exact. */
function meanOf(samples: readonly number[]): number {
  const first = present(samples[0], 'the first sample');
  return first + samples.reduce((sum, sample) => sum + (sample - first), 0) / samples.length;
}

/** The mean of independent samples, such as replications, with Student's interval. */
export function estimate(samples: readonly number[]): Estimate {
  const count = samples.length;
  if (count === 0) throw new InputError('A mean needs at least one sample.');
  const bad = samples.findIndex((sample) => !Number.isFinite(sample));
  if (bad >= 0) throw new InputError(`Sample ${bad + 1} is ${samples[bad]}, not a finite number.`);

  const mean = meanOf(samples);
  if (count === 1) return { mean, halfWidth: Infinity, count };
  const variance = samples.reduce((sum, sample) => sum + (sample - mean) ** 2, 0) / (count - 1);
  return { mean, halfWidth: studentT95(count - 1) * Math.sqrt(variance / count), count };
}

/** Estimates `samples − baseline` where the i-th of each shared a seed, so that their common noise cancels. */
export function pairedDifference(samples: readonly number[], baseline: readonly number[]): Estimate {
  if (samples.length !== baseline.length) {
    throw new InputError(`Cannot pair ${samples.length} samples with ${baseline.length}.`);
  }
  return estimate(samples.map((sample, index) => sample - present(baseline[index], 'the paired sample')));
}

/**
 * Estimates the mean of one long, correlated series from the means of equal, consecutive batches.
 * What does not divide evenly is left out at the start, where the warm-up is.
 */
export function batchMeans(series: readonly number[], batches = 20): Estimate {
  if (!Number.isInteger(batches) || batches < 2) {
    throw new InputError(`Batch means need a whole number of batches, at least 2, not ${batches}.`);
  }
  if (series.length < batches) {
    throw new InputError(`${series.length} observations cannot fill ${batches} batches.`);
  }
  const size = Math.floor(series.length / batches);
  const start = series.length % batches;
  return estimate(
    Array.from({ length: batches }, (_, batch) =>
      meanOf(series.slice(start + batch * size, start + (batch + 1) * size)),
    ),
  );
}
