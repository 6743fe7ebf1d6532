import type { Arbitrary } from 'fast-check';
import { z } from 'zod';
import type { Simulation } from '../kernel/simulation.ts';
import type { System } from '../kernel/system.ts';
import type { Table } from '../reports/report.ts';

/** Parameters as a user writes them: JSON, with durations as text. Saved runs and sweeps store these. */
export type Settings = Readonly<Record<string, unknown>>;

/** What a run found, as JSON. Sweeps average its numbers. */
export type Result = Readonly<Record<string, unknown>>;

export interface Setup<R extends Result = Result> extends System {
  /** Reads the finished run. By default the result is every metric. */
  result?(simulation: Simulation): R;
}

interface ScenarioDefinition<Shape extends z.ZodRawShape, R extends Result> {
  readonly name: string;
  readonly description?: string;
  /** Zod schemas, each with a default and a description. */
  readonly parameters?: Shape;
  system(parameters: z.output<z.ZodObject<Shape>>, seed: number): Setup<R>;
  /**
   * Draws settings for each generated run, such as a cluster and a workload. The user's own settings win. It gets a
   * `search` only when it draws for exhaustive searches, which need small and bounded settings.
   */
  generate?(
    parameters: z.output<z.ZodObject<Shape>>,
    search?: { readonly exhaustive: true },
  ): Arbitrary<Partial<z.input<z.ZodObject<Shape>>>>;
  /** How many generated runs a check makes, unless it is told. 1000 by default. */
  readonly runs?: number;
  /** The keys of the result that a sweep shows and plots, unless the user picks others. */
  readonly headline?: readonly string[];
  /** Lays results out for people: one run, or several that differ in a parameter, each with its label. */
  tabulate?(runs: readonly { readonly label: string; readonly result: R }[]): Table;
  /** Whether it rests on shipped machines, which may change under a saved run. @internal */
  readonly shipped?: boolean;
}

/** A family of systems, by parameters. Every command takes one: run, check, step, view and sweep. */
export interface Scenario<
  Shape extends z.ZodRawShape = z.ZodRawShape,
  R extends Result = Result,
> extends ScenarioDefinition<Shape, R> {
  readonly schema: z.ZodObject<Shape>;
}

export function defineScenario<Shape extends z.ZodRawShape = Record<never, never>, R extends Result = Result>(
  definition: ScenarioDefinition<Shape, R>,
): Scenario<Shape, R> {
  return { ...definition, schema: z.strictObject(definition.parameters ?? ({} as Shape)) };
}
