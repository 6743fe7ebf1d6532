/** The thesis's words for a change in response time, as tests on its 95% confidence interval. */
import { qualitativeClaim, type Claim, type Estimate } from '../../../src/index.ts';

const isShorter = ({ mean, halfWidth }: Estimate): boolean => mean + halfWidth < 0;
const isLonger = ({ mean, halfWidth }: Estimate): boolean => mean - halfWidth > 0;

const trends = {
  worse: { test: 'longer, beyond the interval', holds: isLonger },
  better: { test: 'shorter, beyond the interval', holds: isShorter },
  similar: { test: 'within 10%', holds: ({ mean }) => Math.abs(mean) <= 10 },
  'slightly better': {
    test: 'shorter, by less than 10%',
    holds: (change) => isShorter(change) && change.mean > -10,
  },
  'much better': {
    test: 'shorter, by 10% or more',
    holds: (change) => isShorter(change) && change.mean <= -10,
  },
  'no better': { test: 'not shorter by 10% or more', holds: ({ mean }) => mean > -10 },
  'no worse': { test: 'not longer by 5% or more', holds: ({ mean }) => mean < 5 },
} satisfies Record<string, { test: string; holds: (change: Estimate) => boolean }>;

interface Trend {
  readonly id: string;
  readonly statement: string;
  readonly published: keyof typeof trends;
  /** In per cent. The trend must hold for each. */
  readonly changes: readonly Estimate[];
  readonly reason?: string;
}

function describeChange({ mean, halfWidth }: Estimate): string {
  return `${mean < 0 ? '−' : '+'}${Math.abs(mean).toFixed(1)}±${halfWidth.toFixed(1)}%`;
}

export function trendClaim({ changes, ...claim }: Trend): Claim {
  const { test, holds } = trends[claim.published];
  return qualitativeClaim({
    ...claim,
    measured: changes.map(describeChange).join(', '),
    test,
    holds: changes.every(holds),
  });
}
