import { copy } from './copy.ts';
import type { Address } from './world.ts';
import { addSample, emptyHistogram, summarise, type Distribution, type Histogram } from './histogram.ts';
import type { Clock } from './time.ts';

/** What a run measured. A metric that nobody recorded reads as 0. */
export interface Metrics {
  /** A counter's sum, over all actors or for one. */
  total(metric: string, actor?: Address): number;
  distribution(metric: string): Distribution;
  /** The average over time of one actor's level. */
  meanLevel(metric: string, actor: Address): number;
  /** Every counter's total and every distribution, by name. */
  all(): Record<string, number | Distribution>;
}

interface Counter {
  total: number;
  readonly byActor: number[];
}

interface Level {
  value: number;
  sinceTicks: number;
  area: number;
}

interface Recorded {
  readonly counters: Map<string, Counter>;
  readonly histograms: Map<string, Histogram>;
  readonly levels: Map<string, (Level | undefined)[]>;
}

export class Recorder implements Metrics {
  private data: Recorded = { counters: new Map(), histograms: new Map(), levels: new Map() };
  private readonly clock: Clock;
  private readonly addresses: readonly Address[];
  private readonly indexes: ReadonlyMap<Address, number>;
  private readonly warmTicks: number;

  constructor(clock: Clock, addresses: readonly Address[], warmupMicros: number) {
    this.clock = clock;
    this.addresses = addresses;
    this.indexes = new Map(addresses.map((address, index) => [address, index]));
    this.warmTicks = clock.toTicks(warmupMicros);
  }

  count(actor: number, metric: string, amount: number): void {
    if (this.clock.ticks < this.warmTicks) return;
    let counter = this.data.counters.get(metric);
    if (!counter)
      this.data.counters.set(metric, (counter = { total: 0, byActor: this.addresses.map(() => 0) }));
    counter.total += amount;
    counter.byActor[actor] = (counter.byActor[actor] ?? 0) + amount;
  }

  observe(metric: string, value: number): void {
    if (this.clock.ticks < this.warmTicks) return;
    let histogram = this.data.histograms.get(metric);
    if (!histogram) this.data.histograms.set(metric, (histogram = emptyHistogram()));
    addSample(histogram, value);
  }

  level(actor: number, metric: string, value: number): void {
    let levels = this.data.levels.get(metric);
    if (!levels) this.data.levels.set(metric, (levels = this.addresses.map(() => undefined)));
    const now = Math.max(this.clock.ticks, this.warmTicks);
    const level = (levels[actor] ??= { value: 0, sinceTicks: now, area: 0 });
    level.area += level.value * (now - level.sinceTicks);
    level.value = value;
    level.sinceTicks = now;
  }

  /** A crashed actor is not busy. */
  dropLevels(actor: number): void {
    for (const [metric, levels] of this.data.levels) if (levels[actor]) this.level(actor, metric, 0);
  }

  total(metric: string, actor?: Address): number {
    const counter = this.data.counters.get(metric);
    return (actor === undefined ? counter?.total : counter?.byActor[this.indexes.get(actor) ?? -1]) ?? 0;
  }

  distribution(metric: string): Distribution {
    return summarise(this.data.histograms.get(metric) ?? emptyHistogram());
  }

  meanLevel(metric: string, actor: Address): number {
    const level = this.data.levels.get(metric)?.[this.indexes.get(actor) ?? -1];
    const { ticks } = this.clock;
    if (!level || ticks <= this.warmTicks) return 0;
    return (level.area + level.value * (ticks - level.sinceTicks)) / (ticks - this.warmTicks);
  }

  all(): Record<string, number | Distribution> {
    return Object.fromEntries<number | Distribution>([
      ...[...this.data.counters].map(([name, { total }]) => [name, total] as const),
      ...[...this.data.histograms].map(([name, histogram]) => [name, summarise(histogram)] as const),
    ]);
  }

  save(): Recorded {
    return copy(this.data);
  }

  restore(saved: Recorded): void {
    this.data = copy(saved);
  }
}
