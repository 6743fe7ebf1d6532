/** What the experiments of chapter 3 share: paired runs of each strategy, and the words in which they are judged. */
import {
  estimate,
  pairedDifference,
  runScenario,
  type Estimate,
  type ExperimentOptions,
} from '../../../src/index.ts';
import type { PlacementResult } from '../results.ts';
import { placementScenario } from '../scenario.ts';

const placement = placementScenario();

export const paper = 'placement-thesis';
export const utilizations = [0.25, 0.5, 0.75] as const;

const variants = {
  none: { strategy: 'none' },
  initial: { strategy: 'initial' },
  migration: { strategy: 'migration' },
  both: { strategy: 'both' },
  'high-load': { strategy: 'high-load' },
  // Section 3.5 supposes that most processes pay for remote execution. This shows what follows if all do.
  'initial, all pay 3 s': { strategy: 'initial', lshLocalCost: '3s' },
} as const;
export type Variant = keyof typeof variants;
export const allVariants = Object.keys(variants) as Variant[];

/** The lengths of the runs are those of section 3.4. Runs with fewer processes are repeated more often. */
const designs = {
  1.5: { duration: '20m', replications: 25 },
  5: { duration: '20m', replications: 60 },
  25: { duration: '1h', replications: 60 },
} as const;
type MeanDemand = keyof typeof designs;
export type Measure = Extract<keyof PlacementResult, `${string}ResponseSeconds` | `${string}Slowdown`>;

/** The ratio of two paired means, less 1. The baseline's mean is uncertain too, hence the delta method. */
export function percentChange(samples: readonly number[], baseline: readonly number[]): Estimate {
  const base = estimate(baseline).mean;
  const ratio = estimate(samples).mean / base;
  const { halfWidth, count } = pairedDifference(
    samples,
    baseline.map((sample) => ratio * sample),
  );
  return { mean: 100 * (ratio - 1), halfWidth: (100 * halfWidth) / base, count };
}

/** Runs each configuration when it is first asked for. Those of one seed have the same arrivals. */
export class Comparison {
  readonly meanSeconds: MeanDemand;
  readonly replications: number;
  private readonly seed: number;
  private readonly results = new Map<string, PlacementResult[]>();

  constructor(meanSeconds: MeanDemand, { quick, seed }: ExperimentOptions) {
    this.meanSeconds = meanSeconds;
    this.replications = quick ? 2 : designs[meanSeconds].replications;
    this.seed = seed;
  }

  runs(variant: Variant, utilization: number): readonly PlacementResult[] {
    const key = `${variant} ${utilization}`;
    const { duration } = designs[this.meanSeconds];
    const settings = { ...variants[variant], meanDemand: `${this.meanSeconds}s`, utilization, duration };
    const runs =
      this.results.get(key) ??
      Array.from({ length: this.replications }, (_, index) =>
        runScenario(placement, settings, { seed: this.seed * 1000 + index }),
      );
    this.results.set(key, runs);
    return runs;
  }

  /** Null where no run has such a mean. */
  mean(variant: Variant, utilization: number, measure: Measure = 'meanResponseSeconds'): Estimate | null {
    const samples = this.samples(variant, utilization, measure);
    return samples.length > 0 ? estimate(samples) : null;
  }

  /** How much longer response is than under the baseline, in per cent. */
  change(
    variant: Variant,
    utilization: number,
    measure: Measure = 'meanResponseSeconds',
    baseline: Variant = 'none',
  ): Estimate {
    return percentChange(
      this.samples(variant, utilization, measure),
      this.samples(baseline, utilization, measure),
    );
  }

  /** The mean share of processes that were started elsewhere, or migrated, in per cent. */
  share(variant: Variant, utilization: number, count: 'remoteStarts' | 'migrations'): Estimate {
    return estimate(this.runs(variant, utilization).map((run) => (100 * run[count]) / run.processes));
  }

  private samples(variant: Variant, utilization: number, measure: Measure): number[] {
    return this.runs(variant, utilization).flatMap((run) => run[measure] ?? []);
  }
}

export function workloadNote(meanSeconds: MeanDemand): string {
  const { duration, replications } = designs[meanSeconds];
  return (
    `The hyperexponential demands of section 3.3 with a mean of ${meanSeconds} s, on five busy and two idle machines that start empty. ` +
    `Processes arrive for ${duration}, as in the thesis, and all are run to their end. Each point is ${replications} runs, where the thesis has 3. ` +
    'Utilisation is that of the workload alone. The figures are lost, so only the text is judged.'
  );
}
