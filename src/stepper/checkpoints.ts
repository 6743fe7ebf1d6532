import { present } from '../errors.ts';
import { bytesOf, isBinary, isConstant } from '../kernel/data.ts';
import type { Checkpoint, Simulation } from '../kernel/simulation.ts';
import { withDescendants } from '../kernel/world.ts';

const MOST_KEPT = 96;
const FEWEST_KEPT = 4;
/** How many values all checkpoints together may hold, so that a large system keeps fewer. */
const VALUE_BUDGET = 6e6;
const FIRST_INTERVAL_STEPS = 256;
/** A step takes about as long as copying this many values. */
const VALUES_PER_STEP = 50;

function countValues(value: unknown): number {
  if (typeof value !== 'object' || value === null || isConstant(value)) return 1;
  if (isBinary(value)) return 1 + bytesOf(value).length / 8;
  let count = 1;
  const parts = value instanceof Map || value instanceof Set ? value.values() : Object.values(value);
  for (const part of parts) count += countValues(part);
  return count;
}

/** Evenly spaced checkpoints of one run. When there are too many, every other one goes. */
export class Checkpoints {
  private readonly simulation: Simulation;
  private kept: Checkpoint[];
  /** Lies just behind the last long seek, since people look around where they land. */
  private nearby: Checkpoint | undefined;
  private intervalSteps = FIRST_INTERVAL_STEPS;

  constructor(simulation: Simulation) {
    this.simulation = simulation;
    this.kept = [simulation.checkpoint()];
  }

  /** The count of steps at which the next one is to be taken. */
  get due(): number {
    return present(this.kept.at(-1), 'a checkpoint').steps + this.intervalSteps;
  }

  keepIfDue(): void {
    if (this.simulation.steps < this.due) return;
    const values = withDescendants(this.simulation.world.actors).reduce(
      (sum, { context }) => sum + countValues(context),
      1,
    );
    const capacity = Math.max(FEWEST_KEPT, Math.min(MOST_KEPT, VALUE_BUDGET / values));
    this.intervalSteps = Math.max(this.intervalSteps, Math.ceil(values / VALUES_PER_STEP));
    this.kept.push(this.simulation.checkpoint());
    while (this.kept.length > capacity) {
      this.kept = this.kept.filter((_, index) => index % 2 === 0);
      this.intervalSteps *= 2;
    }
  }

  keepNearby(): void {
    this.nearby = this.simulation.checkpoint();
  }

  latestUpTo(steps: number): Checkpoint {
    const kept = present(
      this.kept.findLast((checkpoint) => checkpoint.steps <= steps),
      'the first checkpoint',
    );
    const { nearby } = this;
    return nearby && nearby.steps <= steps && nearby.steps > kept.steps ? nearby : kept;
  }

  forgetAfter(steps: number): void {
    this.kept = this.kept.filter((checkpoint) => checkpoint.steps <= steps);
    if (this.nearby && this.nearby.steps > steps) this.nearby = undefined;
  }
}
