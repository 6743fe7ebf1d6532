import { InputError } from '../errors.ts';
import type { Settings } from '../scenario/scenario.ts';
import type { StyleName } from './generated/cases.ts';
import type { Subject } from './playback.ts';
import type { RunSource } from './saved-run.ts';

const DEFAULT_MEGABYTES = 2048;
const REPORT_MILLIS = 1000;

/** A check that runs out of one is incomplete, and never passes. */
export interface Budgets {
  /** For a search. Each search of a drawn setting has 100,000 by default. */
  readonly states?: number | undefined;
  /** For the whole check. Generated runs without `runs` go on for this long, and are then complete. */
  readonly seconds?: number | undefined;
  /** For a search. 2048 by default. */
  readonly megabytes?: number | undefined;
}

export interface Progress {
  readonly seconds: number;
  readonly steps: number;
  /** Those that are done, or the drawn settings that have been searched. */
  readonly runs?: number;
  readonly states?: number;
  /** The states whose steps are still to be tried. */
  readonly queued?: number;
}

export interface CheckOptions {
  readonly settings?: Settings | undefined;
  /** Searches every state, instead of generating runs. */
  readonly exhaustive?: boolean | undefined;
  /** Merges the states of a search that differ by a swap within a group of `explore.symmetry`. */
  readonly symmetry?: boolean | undefined;
  /**
   * How many runs to generate: by default the scenario's `runs` or 1000, or as many as `budgets.seconds` allows.
   * With `exhaustive`, how many small settings to draw and search.
   */
  readonly runs?: number | undefined;
  /** 1 by default. */
  readonly seed?: number | undefined;
  /** The most steps of a generated run in which the checker interferes. 1000 by default. */
  readonly maxSteps?: number | undefined;
  /** The most steps that a generated run may then take to meet its liveness properties. 10,000 by default. */
  readonly settleSteps?: number | undefined;
  readonly budgets?: Budgets | undefined;
  /** The file that defines the scenario, for a counterexample to name. */
  readonly file?: string | undefined;
  /** Called about once a second. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** Reads the memory in use. By default a search estimates its own. */
  readonly memoryBytes?: (() => number) | undefined;
  /** The styles of schedule that take turns, for the benchmark. @internal */
  readonly styles?: readonly StyleName[] | undefined;
  /** Ends generated runs with the bare failure, for a caller that wants only the verdict. @internal */
  readonly unshrunk?: boolean | undefined;
  /** Counts the promises that the process has made, to find an async call that nobody awaits. @internal */
  readonly promisesMade?: (() => number) | undefined;
}

export function validateOptions({
  runs,
  maxSteps,
  settleSteps,
  seed,
  budgets = {},
  exhaustive,
  symmetry,
}: CheckOptions): void {
  for (const [name, value] of Object.entries({ runs, maxSteps, settleSteps }))
    if (value !== undefined && !(Number.isSafeInteger(value) && value > 0))
      throw new InputError(`${name} must be a whole number above 0, not ${value}`);
  for (const [name, value] of Object.entries(budgets))
    if (value !== undefined && !(value > 0))
      throw new InputError(`the budget of ${name} must be above 0, not ${value}`);
  if (seed !== undefined && !Number.isSafeInteger(seed))
    throw new InputError(`the seed must be a whole number, not ${seed}`);
  const misplaced = exhaustive
    ? { maxSteps, settleSteps }
    : {
        symmetry: symmetry || undefined,
        'a budget of states': budgets.states,
        'a budget of memory': budgets.megabytes,
      };
  for (const [name, value] of Object.entries(misplaced))
    if (value !== undefined)
      throw new InputError(
        `${name} applies only to ${exhaustive ? 'generated runs' : 'an exhaustive search'}`,
      );
}

export function sourceOf(
  subject: Subject,
  { file, settings = {}, seed = 1, exhaustive = false }: CheckOptions,
): RunSource {
  const scenario = 'actors' in subject ? 'system' : subject.name;
  return { scenario, ...(file !== undefined && { file }), settings, seed, logical: exhaustive };
}

/** Gives a test of whether that long has passed since now. */
export function timer(seconds: number): () => boolean {
  const endMillis = performance.now() + seconds * 1000;
  return () => performance.now() > endMillis;
}

/** What a whole check may spend, and its reports on the way. */
export class Budget {
  readonly seconds: number;
  private readonly options: CheckOptions;
  private readonly startMillis = performance.now();
  private reportedMillis = this.startMillis;

  constructor(options: CheckOptions) {
    this.options = options;
    this.seconds = options.budgets?.seconds ?? Infinity;
  }

  get secondsLeft(): number {
    return this.seconds - (performance.now() - this.startMillis) / 1000;
  }

  spent(estimatedBytes = 0): 'time' | 'memory' | undefined {
    const { budgets: { megabytes = DEFAULT_MEGABYTES } = {}, memoryBytes } = this.options;
    if (this.secondsLeft < 0) return 'time';
    return estimatedBytes > 0 && (memoryBytes?.() ?? estimatedBytes) > megabytes * 2 ** 20
      ? 'memory'
      : undefined;
  }

  report(progress: () => Omit<Progress, 'seconds'>): void {
    const now = performance.now();
    if (now - this.reportedMillis < REPORT_MILLIS) return;
    this.reportedMillis = now;
    this.options.onProgress?.({ ...progress(), seconds: (now - this.startMillis) / 1000 });
  }
}
