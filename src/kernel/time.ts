import { InputError } from '../errors.ts';

const microsPer: Readonly<Record<string, number>> = {
  ns: 1e-3,
  us: 1,
  µs: 1,
  ms: 1e3,
  s: 1e6,
  m: 60e6,
  min: 60e6,
  h: 3600e6,
  d: 86_400e6,
};

/** Reads a duration such as `194us`, `5ms`, `1.5s` or `2h` as microseconds, the unit of the whole API. */
export function micros(duration: string): number {
  const [, amount, unit = ''] =
    /^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([a-zµ]*)$/.exec(duration.trim()) ?? [];
  if (Number(amount) === 0 && unit === '') return 0;
  const value = Number(amount) * (Object.hasOwn(microsPer, unit) ? Number(microsPer[unit]) : NaN);
  if (!Number.isFinite(value)) {
    throw new InputError(
      `${JSON.stringify(duration)} is not a duration: write a number and a unit (ns, us, ms, s, m, h, d), as in 5ms`,
    );
  }
  return value;
}

export function formatMicros(value: number): string {
  if (!Number.isFinite(value)) return value > 0 ? '∞' : String(value);
  const [size, unit] = Math.abs(value) >= 1e6 ? [1e6, 's'] : Math.abs(value) >= 1e3 ? [1e3, 'ms'] : [1, 'µs'];
  return `${Number((value / size).toFixed(3))} ${unit}`;
}

/** Virtual time, counted in whole ticks so that sums are exact. */
export class Clock {
  ticks = 0;
  private readonly ticksPerMicro: number;

  constructor(tickMicros: number) {
    if (!(tickMicros > 0 && tickMicros < Infinity)) throw new InputError('tickMicros must be above 0');
    this.ticksPerMicro = 1 / tickMicros;
  }

  get micros(): number {
    return this.ticks / this.ticksPerMicro;
  }

  toMicros(ticks: number): number {
    return ticks / this.ticksPerMicro;
  }

  toTicks(durationMicros: number): number {
    return Math.round(durationMicros * this.ticksPerMicro);
  }

  /** The tick at which a delay that starts now ends. */
  after(delayMicros: number): number {
    const at = this.ticks + this.toTicks(delayMicros);
    if (delayMicros >= 0 && at <= Number.MAX_SAFE_INTEGER) return at;
    if (!(delayMicros >= 0)) throw new Error(`a delay must be 0 or more microseconds, not ${delayMicros}`);
    const days = Math.floor(this.toMicros(Number.MAX_SAFE_INTEGER) / 86_400e6);
    throw new InputError(
      `virtual time overflows: this tick reaches ${days} days; use shorter times, or a coarser tick (the system's tickMicros)`,
    );
  }
}
