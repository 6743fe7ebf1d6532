/** A decision that an actor left to chance. */
export interface Choice {
  /** How many outcomes were possible. */
  readonly options: number;
  /** Which of them came about, counting from 0 and skipping those of no weight. */
  readonly picked: number;
}

/** The indexes that `weighted` may return. */
export function possibleIndexes(weights: readonly number[]): number[] {
  return weights.map((_, index) => index).filter((index) => (weights[index] ?? 0) > 0);
}

export function requireOptions(count: number): void {
  if (!(Number.isInteger(count) && count > 0)) throw new Error(`cannot choose among ${count} options`);
}

/** Records the choices of one step, and dictates the first of them. */
export class ChoiceScript {
  readonly made: Choice[] = [];
  private readonly dictated: readonly number[];
  private readonly otherwise: number | undefined;

  /** The later choices fall on `otherwise`, or else as they were drawn. */
  constructor(dictated: readonly number[] = [], otherwise?: number) {
    this.dictated = dictated;
    this.otherwise = otherwise;
  }

  /** A dictated number wraps around, so that a shrinking script stays valid. */
  decide(options: number, drawn: number): number {
    const picked = (this.dictated[this.made.length] ?? this.otherwise ?? drawn) % options;
    this.made.push({ options, picked });
    return picked;
  }
}
