import { Image, type Root } from './image.ts';

/** Code that runs this seldom stays slow: a value takes as long as two small events. So this is about 1% of a run. */
const VALUES_PER_EVENT = 1 / 256;
/** What starting a look costs, in values. */
const VALUES_PER_LOOK = 30;
/** The longest that it goes without a glance at its balance. */
const MOST_SKIPPED = 2 ** 20;

/** How many values the costly checks may still read. It grows with the run, so they take a fixed share of it. */
export class Credit {
  private balance = 0;
  private perEvent = VALUES_PER_EVENT;
  /** What the next look is expected to take. */
  private needed = 1;
  /** How many events are to pass before it. What they earn is counted already. */
  private skipped = 0;

  reset(values: number, perEvent = VALUES_PER_EVENT): void {
    this.balance = values;
    this.perEvent = perEvent;
    this.skipped = 0;
  }

  /** Asked at every event, so it only counts down until a look can be afforded. */
  isDue(): boolean {
    if (this.skipped === 0) return this.earn();
    this.skipped--;
    return false;
  }

  spend(values: number): void {
    this.balance -= values;
  }

  /** Undefined where the data proves too large. The next look then waits for twice as much. */
  image(roots: readonly Root[]): Image | undefined {
    const limit = this.balance;
    const image = new Image(roots, limit);
    this.spend(VALUES_PER_LOOK);
    if (image.size <= limit) {
      this.needed = Math.max(this.needed / 2, 2 * image.size);
      return image;
    }
    this.needed = 2 * limit;
    this.balance = 0;
    return undefined;
  }

  private earn(): boolean {
    const lacking = this.needed - (this.balance += this.perEvent);
    if (lacking <= 0) return true;
    this.skipped = Math.min(MOST_SKIPPED, Math.floor(lacking / this.perEvent)) | 0;
    this.balance += this.skipped * this.perEvent;
    return false;
  }
}
