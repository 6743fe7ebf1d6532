import type { Estimate } from '../statistics/estimate.ts';

export type Verdict = 'agrees' | 'differs';

/** Chosen before measuring. `relative` is a fraction of the published value; bounds are inclusive. */
export type Tolerance =
  | { readonly relative: number }
  | { readonly absolute: number }
  | { readonly between: readonly [number, number] };

interface Statement {
  /** Unique within its experiment. */
  readonly id: string;
  /** What the paper says, in our words. */
  readonly statement: string;
  /** Why it is known to differ. Recording one makes `differs` the expected verdict. */
  readonly reason?: string;
  /** It follows directly from input constants, so agreement shows calibration and is no finding. */
  readonly calibration?: boolean;
}

export interface Claim extends Statement {
  readonly published: number | string;
  readonly measured: number | string;
  /** The 95% confidence interval around `measured`, where that is an estimate's mean. */
  readonly interval?: Omit<Estimate, 'mean'>;
  readonly unit?: string;
  readonly tolerance: Tolerance | { readonly test: string };
  readonly verdict: Verdict;
}

interface NumericClaim extends Statement {
  readonly published: number;
  /** An estimate is judged by its mean. */
  readonly measured: number | Estimate;
  readonly unit?: string;
  readonly tolerance: Tolerance;
}

interface QualitativeClaim extends Statement {
  readonly published: number | string;
  readonly measured: number | string;
  /** The test in words, such as "response time rises at every step". */
  readonly test: string;
  /** The outcome of that test, computed from the measurements. */
  readonly holds: boolean;
}

function isWithin(tolerance: Tolerance, published: number, measured: number): boolean {
  if ('between' in tolerance) return tolerance.between[0] <= measured && measured <= tolerance.between[1];
  const allowed = 'relative' in tolerance ? tolerance.relative * Math.abs(published) : tolerance.absolute;
  // Binary rounding must not put 1.1 outside 1 ± 0.1.
  return Math.abs(measured - published) <= allowed * (1 + 1e-12);
}

/** A published number beside ours. */
export function numericClaim({ measured, ...claim }: NumericClaim): Claim {
  const { mean, ...interval } = typeof measured === 'number' ? { mean: measured } : measured;
  return {
    ...claim,
    measured: mean,
    ...('halfWidth' in interval && { interval }),
    verdict: isWithin(claim.tolerance, claim.published, mean) ? 'agrees' : 'differs',
  };
}

/** A published trend, ordering or conclusion beside what we saw. */
export function qualitativeClaim({ test, holds, ...claim }: QualitativeClaim): Claim {
  return { ...claim, tolerance: { test }, verdict: holds ? 'agrees' : 'differs' };
}

/** True if it differs without a reason, or agrees although a reason for differing is recorded. */
export function hasChangedVerdict({ verdict, reason }: Claim): boolean {
  return verdict !== (reason ? 'differs' : 'agrees');
}
