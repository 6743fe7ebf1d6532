import type { Arbitrary } from 'fast-check';
import { z } from 'zod';
import type { Simulation } from '../kernel/simulation.ts';
import type { System } from '../kernel/system.ts';
import type { Table } from '../reports/report.ts';
import { type Adopted, adoptedShape, type AnyZod } from './other-zod.ts';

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

type AdoptedShape<Given> = { [Key in keyof Given]: Adopted<Given[Key]> };

/** The classes of one copy of a library are not those of another, so this asks only for what is used. */
interface LooseDefinition<Given, R extends Result> extends Omit<
  ScenarioDefinition<AdoptedShape<Given>, R>,
  'parameters' | 'generate'
> {
  readonly parameters?: Given;
  generate?(
    parameters: z.output<z.ZodObject<AdoptedShape<Given>>>,
    search?: { readonly exhaustive: true },
  ): { generate(...draw: never): { readonly value: Partial<z.input<z.ZodObject<AdoptedShape<Given>>>> } };
}

export function defineScenario<Shape extends z.ZodRawShape = Record<never, never>, R extends Result = Result>(
  definition: ScenarioDefinition<Shape, R>,
): Scenario<Shape, R>;
/** With schemas of the project's own Zod, from 3.22 on, or the generators of its own fast-check. */
export function defineScenario<
  Given extends Readonly<Record<string, AnyZod>> = Record<never, never>,
  R extends Result = Result,
>(definition: LooseDefinition<Given, R>): Scenario<AdoptedShape<Given>, R>;
export function defineScenario(given: object): Scenario {
  const definition = given as ScenarioDefinition<z.ZodRawShape, Result>;
  const parameters = definition.parameters && adoptedShape(definition.parameters, definition.name);
  return { ...definition, ...(parameters && { parameters }), schema: z.strictObject(parameters ?? {}) };
}
