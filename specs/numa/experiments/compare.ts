import type { z } from 'zod';
import { formatNumber, runScenario, type RunResult } from '../../../src/index.ts';
import type { NumaResult } from '../results.ts';
import { numaScenario } from '../scenario.ts';

const numa = numaScenario();

export const paper = 'numa-file-cache';

export type NumaSettings = Partial<z.input<typeof numa.schema>>;
export type Run = RunResult<NumaResult>;

export interface Pair {
  readonly without: Run;
  readonly replicated: Run;
}

export const run = (settings: NumaSettings, seed: number): Run => runScenario(numa, settings, { seed });

/** One workload and one schedule, without replicas and with them. */
export function compare(settings: NumaSettings, seed: number): Pair {
  return { without: run({ ...settings, replication: false }, seed), replicated: run(settings, seed) };
}

/** The note that stands beside every result. */
export const generated = (what: string): string =>
  `A generator shaped like the paper's workload, not its programs: ${what} ` +
  "Times and speed-ups are a model's estimate, without processor caches.";

export const percentAbove = (value: number, base: number): number => 100 * (value / base - 1);

/** The time saved, in percent, as the paper's tables have it. */
export const speedUp = ({ without, replicated }: Pair, seconds = (of: Run) => of.simulatedSeconds): number =>
  -percentAbove(seconds(replicated), seconds(without));

export const localGain = ({ without, replicated }: Pair): number =>
  percentAbove(replicated.localHits, without.localHits);

export const rises = (values: readonly number[]): boolean =>
  values.every((value, index) => value > (values[index - 1] ?? -Infinity));

export const round = (value: number): number => Number(value.toFixed(2));

export const list = (values: readonly number[], unit: string): string =>
  `${values.map((value) => formatNumber(round(value))).join(', ')}${unit}`;
