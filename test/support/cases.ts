function whole(name: string, usual: number) {
  const value = Number(process.env[name] || usual);
  if (!Number.isSafeInteger(value)) throw new Error(`${name} must be a whole number`);
  return value;
}

/** The size and seed of a property test, which SWAPMEET_CASES and SWAPMEET_SEED override for a long run. */
export function cases(usual: number) {
  const numRuns = whole('SWAPMEET_CASES', usual);
  return { numRuns, seed: whole('SWAPMEET_SEED', 1), timeoutMillis: 120_000 + 100 * numRuns };
}

/** Counts what the cases came across, so that a test can show that it did not pass vacuously. */
export class Tally {
  readonly counts: Record<string, number> = {};

  add(...features: string[]) {
    for (const feature of features) this.counts[feature] = (this.counts[feature] ?? 0) + 1;
  }

  missing(features: readonly string[]) {
    return features.filter((feature) => !this.counts[feature]);
  }
}
