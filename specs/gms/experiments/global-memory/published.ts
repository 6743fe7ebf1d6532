import { numericClaim, type Claim, type Plot } from '../../../../src/index.ts';

type Worded = Omit<Parameters<typeof numericClaim>[0], 'published' | 'tolerance'> & {
  readonly published: string;
  readonly between: readonly [number, number];
};

/** Where the paper has words and no number, they stand as published, and our reading of them as the tolerance. */
export function wordedClaim({ published, between, ...claim }: Worded): Claim {
  return { ...numericClaim({ ...claim, published: between[0], tolerance: { between } }), published };
}

/** Bars that set each numeric claim's published value beside ours, under its id. */
export function besidePublished(title: string, y: Plot['y'], claims: readonly Claim[]): Plot {
  return {
    kind: 'bars',
    title,
    x: { label: 'Case' },
    y,
    series: (['published', 'measured'] as const).map((source) => ({
      name: y.label,
      source,
      points: claims.map((claim) => ({ x: claim.id, y: Number(claim[source]) })),
    })),
  };
}

/** Makes claims about times that the model takes from the paper as inputs. */
export function calibration(
  tolerance: Parameters<typeof numericClaim>[0]['tolerance'],
): (id: string, statement: string, published: number, measured: number, reason?: string) => Claim {
  return (id, statement, published, measured, reason) =>
    numericClaim({
      id,
      statement,
      published,
      measured,
      unit: 'µs',
      tolerance,
      calibration: true,
      ...(reason && { reason }),
    });
}
