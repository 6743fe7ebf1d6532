/** Draws distinct settings that are small enough to search, from any scenario's `generate`. */
import fc, { type Arbitrary, type Value } from 'fast-check';
import { InputError } from '../../errors.ts';
import { toJson } from '../../kernel/json.ts';
import { parametersOf, withDrawn } from '../../scenario/parameters.ts';
import type { Scenario, Settings } from '../../scenario/scenario.ts';
import { isRecord, withDefaults } from '../../scenario/shapes.ts';
import { drawingFrom } from '../generated/generators.ts';
import { systemFor } from '../playback.ts';
import type { RunSource } from '../saved-run.ts';

/** Of one search, unless the user gives a budget. */
export const DEFAULT_STATES = 100_000;
/** After a search with fewer states, the next setting may be larger. */
const FEW_STATES = DEFAULT_STATES / 20;
const FIRST_ROOM = 1;
/** After this many draws in a row that are known already, there are taken to be no more. */
const PATIENCE = 2000;
const MOST_SHRINKS = 300;
const CANDIDATES = 200;

const sum = (sizes: readonly number[]): number => sizes.reduce((total, size) => total + size, 0);

/** A guess at what a value costs a search. One more item, or one more of a small count, adds about 1. */
function sizeOf(value: unknown): number {
  // A large number is more likely a duration or a name than a count.
  if (typeof value === 'number') return Number.isFinite(value) ? 8 * Math.log1p(Math.abs(value) / 8) : 0;
  if (typeof value === 'bigint') return sizeOf(Number(value));
  if (typeof value === 'string')
    return value.length / 3 + sum((value.match(/\d+/g) ?? []).map(Number).map(sizeOf)) / 4;
  if (typeof value !== 'object' || value === null) return value ? 1 : 0;
  if (Symbol.iterator in value) return sum([...(value as Iterable<unknown>)].map((item) => 1 + sizeOf(item)));
  return sum(Object.values(value).map(sizeOf));
}

function inKeyOrder(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(inKeyOrder);
  if (!isRecord(value) || Symbol.iterator in value || value instanceof Date) return value;
  return Object.fromEntries(
    Object.keys(value)
      .sort()
      .map((key) => [key, inKeyOrder(value[key])]),
  );
}

/**
 * Each draw is shrunk until it is at most `room` larger than the least that the generator gives. The room grows while
 * searches are short, and halves after one that is too long.
 */
export class SmallSettings {
  private readonly scenario: Scenario;
  private readonly source: RunSource;
  private readonly arbitrary: Arbitrary<Settings>;
  private readonly random: fc.Random;
  private readonly known = new Set<string>();
  private readonly leastSize: number;
  private room = FIRST_ROOM;
  private lastSize = 0;

  constructor(scenario: Scenario, source: RunSource) {
    this.scenario = scenario;
    this.source = source;
    this.arbitrary =
      scenario.generate?.(parametersOf(scenario, source.settings), { exhaustive: true }) ?? fc.constant({});
    this.random = drawingFrom(source.seed, 'small settings');
    this.leastSize = Math.min(...Array.from({ length: 8 }, () => this.sizeOf(this.least(this.draw()))));
  }

  /** With the user's own settings. Undefined once nothing new turns up. */
  next(): Settings | undefined {
    for (let misses = 0; misses < PATIENCE; misses++) {
      const drawn = this.draw();
      // Where the small ones are used up, larger ones must do.
      const small = this.shrunk(drawn, this.leastSize + this.room + (misses / 8) ** 2);
      const settings = withDrawn(this.source.settings, small.value);
      const key = toJson(inKeyOrder(withDefaults(this.scenario.schema, settings)));
      if (this.known.has(key) || (small !== drawn && this.isRefused(settings))) continue;
      this.known.add(key);
      this.lastSize = this.sizeOf(small);
      return settings;
    }
    return undefined;
  }

  /** Takes the size of the last search. The measures are fixed, so that a larger budget meets the same settings. */
  learn(states: number, exhausted: boolean): void {
    if (exhausted || states > DEFAULT_STATES) this.room = Math.max(0, this.lastSize - this.leastSize) / 2;
    else if (states < FEW_STATES) this.room += 1;
  }

  private draw(): Value<Settings> {
    return this.arbitrary.generate(this.random, undefined);
  }

  private sizeOf({ value }: Value<Settings>): number {
    return sizeOf(withDrawn(this.source.settings, value));
  }

  private candidates({ value, context }: Value<Settings>): Iterable<Value<Settings>> {
    return this.arbitrary.shrink(value, context).take(CANDIDATES);
  }

  private least(drawn: Value<Settings>): Value<Settings> {
    let least = drawn;
    for (let left = MOST_SHRINKS; left > 0; left--) {
      const [first] = this.candidates(least);
      if (!first) break;
      least = first;
    }
    return least;
  }

  /** Cuts a part at random, since fast-check's own order would always leave the first parts at their least. */
  private shrunk(drawn: Value<Settings>, limit: number): Value<Settings> {
    let best = drawn;
    for (let left = MOST_SHRINKS; left > 0 && this.sizeOf(best) > limit; left--) {
      const size = this.sizeOf(best);
      const cuts = [...this.candidates(best)].map((value) => ({ value, gain: size - this.sizeOf(value) }));
      const gains = cuts.filter(({ gain }) => gain > 0);
      // A deep cut is the likelier, and leaves fast-check the most to cut next.
      let pick = this.random.nextDouble() * sum(gains.map(({ gain }) => gain ** 2));
      const next = gains.find(({ gain }) => (pick -= gain ** 2) <= 0) ?? cuts[0];
      if (!next) break;
      best = next.value;
    }
    return best;
  }

  /** A generator may shrink to settings that its scenario refuses. */
  private isRefused(settings: Settings): boolean {
    try {
      systemFor(this.scenario, { settings, seed: this.source.seed });
      return false;
    } catch (error) {
      if (error instanceof InputError) return true;
      throw error;
    }
  }
}
