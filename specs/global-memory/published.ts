import type { Claim, Plot } from '../../src/index.ts';

/** Bars that set each numeric claim's published value beside ours, under its id. */
export function besidePublished(title: string, y: Plot['y'], claims: readonly Claim[]): Plot {
  return {
    kind: 'bars',
    title,
    x: { label: 'Case' },
    y,
    series: (['published', 'measured'] as const).map((source) => ({
      name: source,
      source,
      points: claims.map((claim) => ({ x: claim.id, y: Number(claim[source]) })),
    })),
  };
}
