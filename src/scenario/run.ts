import type { z } from 'zod';
import { simulate, type Simulation, type SimulationOptions } from '../kernel/simulation.ts';
import { parametersOf } from './parameters.ts';
import type { Result, Scenario, Setup } from './scenario.ts';

export type RunResult<R extends Result = Result> = R & {
  readonly events: number;
  readonly simulatedSeconds: number;
  readonly digest: string;
};

/** The system that a scenario builds from these settings. */
export function systemOf<Shape extends z.ZodRawShape, R extends Result>(
  scenario: Scenario<Shape, R>,
  settings: Partial<z.input<z.ZodObject<Shape>>> = {},
  seed = 1,
): Setup<R> {
  return scenario.system(parametersOf(scenario, settings), seed);
}

/** One timed run. */
export function runScenario<Shape extends z.ZodRawShape, R extends Result>(
  scenario: Scenario<Shape, R>,
  settings: Partial<z.input<z.ZodObject<Shape>>> = {},
  options: SimulationOptions = {},
): RunResult<R> {
  const setup = systemOf(scenario, settings, options.seed);
  return resultOf(setup, simulate(setup, options));
}

export function resultOf<R extends Result>(setup: Setup<R>, simulation: Simulation): RunResult<R> {
  const { events, nowMicros, digest } = simulation;
  const result = setup.result?.(simulation) ?? (simulation.metrics.all() as R);
  return { ...result, events, simulatedSeconds: nowMicros / 1e6, digest };
}
