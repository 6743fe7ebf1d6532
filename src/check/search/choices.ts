import { InputError } from '../../errors.ts';
import { ChoiceScript } from '../../kernel/choices.ts';

/** More outcomes or choices than this for one event are a number drawn, or a loop that waits on luck. */
export const MAX_CHOICES = 10_000;

export class TooManyChoices extends InputError {
  constructor(address: string, type: string) {
    super(
      `${address} has over ${MAX_CHOICES} ways to handle ${type}, and a search ` +
        'tries them all; draw durations and sizes with io.fraction',
    );
  }
}

/** One way for a series of choices to fall. Going from `next` to `next` gives them all. */
export class Outcome extends ChoiceScript {
  constructor(dictated: readonly number[] = []) {
    super(dictated, 0);
  }

  get picks(): number[] {
    return this.made.map(({ picked }) => picked);
  }

  override decide(options: number, drawn: number): number {
    if (this.made.length > MAX_CHOICES) throw new Error('too many choices');
    return super.decide(options, drawn);
  }

  next(): Outcome | undefined {
    const last = this.made.findLastIndex(({ options, picked }) => picked + 1 < options);
    return last < 0
      ? undefined
      : new Outcome(this.made.slice(0, last + 1).map(({ picked }, at) => picked + +(at === last)));
  }
}
