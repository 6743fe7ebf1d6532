import type { Random } from '../kernel/random.ts';

/**
 * Draws from 0 to size − 1, with weight 1 / (draw + 1)^exponent, in constant time and memory.
 * Hörmann and Derflinger, "Rejection-inversion to generate variates from monotone discrete distributions".
 */
export function zipfDraws(size: number, exponent: number, random: Random): () => number {
  const power = 1 - exponent;
  const area = (x: number): number => (power === 0 ? Math.log(x) : Math.expm1(power * Math.log(x)) / power);
  const inverse = (y: number): number => Math.exp(power === 0 ? y : Math.log1p(power * y) / power);
  const lowest = area(1.5) - 1;
  const span = area(size + 0.5) - lowest;
  return () => {
    for (;;) {
      const y = lowest + random.fraction() * span;
      const rank = Math.min(size, Math.max(1, Math.round(inverse(y))));
      if (y >= area(rank + 0.5) - rank ** -exponent) return rank - 1;
    }
  };
}
