import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import { hashText, mix } from './digest.ts';

/** A seeded stream. Streams of different names are independent, so adding one disturbs no other. */
export class Random {
  private generator: ReturnType<typeof xoroshiro128plusFromState>;

  constructor(seed: number, stream: string) {
    const words = [1, 2, 3, 4].map((lane) => mix(mix(hashText(`${lane}:${seed}:${stream}`), lane), 0));
    this.generator = xoroshiro128plusFromState(words);
  }

  /** Uniform, and never quite 0 or 1. */
  fraction(): number {
    return ((this.generator.next() >>> 0) + 0.5) / 2 ** 32;
  }

  below(count: number): number {
    return Math.floor(this.fraction() * count);
  }

  exponential(mean: number): number {
    return -mean * Math.log(this.fraction());
  }

  /** An index, with a probability in proportion to its weight. */
  weighted(weights: readonly number[]): number {
    let total = 0;
    for (const weight of weights) total += weight;
    let rest = this.fraction() * total;
    for (let index = 0; index < weights.length; index++) {
      rest -= weights[index] ?? 0;
      if (rest < 0) return index;
    }
    return weights.findLastIndex((weight) => weight > 0);
  }

  save(): readonly number[] {
    return this.generator.getState();
  }

  restore(state: readonly number[]): void {
    this.generator = xoroshiro128plusFromState(state);
  }
}
