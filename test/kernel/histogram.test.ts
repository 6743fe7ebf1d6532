import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addSample, emptyHistogram, summarise } from '../../src/kernel/histogram.ts';

test('percentiles are within 0.6% of the true ones, in whatever order the samples come', () => {
  const sample = fc.oneof(
    fc.constant(0),
    fc.integer({ min: -300, max: 1200 }).map((exponent) => 10 ** (exponent / 100)),
  );
  fc.assert(
    fc.property(fc.array(sample, { minLength: 1, maxLength: 200, size: 'max' }), (samples) => {
      const histogram = emptyHistogram();
      for (const value of samples) addSample(histogram, value);
      const summary = summarise(histogram);
      const sorted = samples.toSorted((a, b) => a - b);
      for (const percent of [50, 95, 99]) {
        const truth = sorted[Math.ceil((percent / 100) * sorted.length) - 1];
        expect(Math.abs(summary[`p${percent}`] - truth)).toBeLessThanOrEqual(0.006 * truth);
      }
    }),
    { seed: 1 },
  );
});
