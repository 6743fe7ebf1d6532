import { z } from 'zod';
import { InputError } from '../errors.ts';
import { pathOf } from '../scenario/assign.ts';
import { MAX_SEED } from '../scenario/file.ts';
import { versionOf } from '../scenario/file-version.ts';
import type { ScenarioSource } from '../scenario/load.ts';
import { parametersOf } from '../scenario/parameters.ts';
import type { Scenario, Settings } from '../scenario/scenario.ts';
import { filesIn, mapFiles, shapesAt, withDefaults } from '../scenario/shapes.ts';
import { version } from '../version.ts';
import { ownBuild } from './build.ts';
import { isRegularFile, type PipeCopies, sha256 } from './files.ts';
import { type Axis, gridOf, MAX_RUNS, settingsAt } from './grid.ts';
import { failure, type Job, type Outcome } from './job.ts';

/** All that it takes to turn a sweep's outcomes into rows and a report. */
export const designSchema = z.object({
  /** The same for the same code, settings, traces and seeds, wherever the files lie. */
  id: z.string(),
  version: z.string(),
  scenario: z.string(),
  parameters: z.record(z.string(), z.unknown()),
  vary: z
    .array(
      z.object({ key: z.string(), values: z.array(z.unknown()).readonly(), title: z.string().optional() }),
    )
    .readonly(),
  replications: z.int().min(1).max(MAX_RUNS),
  seed: z.int(),
  /** The SHA-256 of each trace, by its path. */
  files: z.record(z.string(), z.string()),
  headline: z.array(z.string()).readonly().optional(),
});

export type Design = z.output<typeof designSchema>;

export interface Question {
  /** Absent for a scenario that exists only in this thread. */
  readonly source?: ScenarioSource | undefined;
  readonly scenario: Scenario;
  readonly settings: Settings;
  readonly vary: readonly Axis[];
  readonly replications: number;
  readonly seed: number;
  readonly executor?: Job['executor'];
}

export interface Plan {
  readonly design: Design;
  /** Cell after cell, each with its replications. A run that cannot start has its outcome already. */
  readonly runs: readonly (Job | Outcome)[];
}

type Cell = Pick<Job, 'settings' | 'files'>;

function requireWhole(what: string, value: number, min: number, max: number): void {
  if (!(Number.isInteger(value) && value >= min && value <= max)) {
    throw new InputError(`${what} must be a whole number from ${min} to ${max}, not ${value}`);
  }
}

/** Spells out the defaults that name files, so that those are hashed and looked for like any other. */
function withDefaultFiles({ schema }: Scenario, given: Settings): Settings {
  const defaults = Object.entries(withDefaults(schema, {})).filter(([key, value]) => {
    const files = given[key] === undefined ? filesIn(schema, { [key]: value }) : [];
    return files.length > 0 && files.every(isRegularFile);
  });
  return { ...given, ...Object.fromEntries(defaults) };
}

async function cellOf(
  scenario: Scenario,
  settings: Settings,
  copies: PipeCopies,
  signal?: AbortSignal,
): Promise<Cell> {
  parametersOf(scenario, settings);
  const given = withDefaultFiles(scenario, settings);
  const files: [string, Job['files'][string]][] = [];
  for (const name of filesIn(scenario.schema, given)) {
    const path = await copies.fileFor(name, signal);
    files.push([name, { path, sha256: versionOf(path).hash }]);
  }
  return { settings: given, files: Object.fromEntries(files) };
}

/** `hashCode` gives the hash of the scenario's code, unless that is shipped. */
export async function planSweep(
  question: Question,
  hashCode: () => Promise<string>,
  copies: PipeCopies,
  signal?: AbortSignal,
): Promise<Plan> {
  const { source, scenario, settings, vary, replications, seed, executor } = question;
  const { schema, name, headline } = scenario;
  const points = gridOf(vary);
  requireWhole(
    `With ${points.length} cells, replications`,
    replications,
    1,
    Math.floor(MAX_RUNS / points.length),
  );
  requireWhole('The seed', seed, 0, MAX_SEED - replications + 1);

  const cells: (Cell | Outcome)[] = [];
  for (const point of points) {
    cells.push(await cellOf(scenario, settingsAt(scenario, settings, point), copies, signal).catch(failure));
    signal?.throwIfAborted();
  }
  const [first] = cells;
  if (first && 'error' in first && cells.every((cell) => 'error' in cell)) throw new InputError(first.error);

  const build = ownBuild();
  const identity = source && 'shelf' in source ? source : { codeHash: await hashCode(), name };
  const contents = cells.map((cell) =>
    'settings' in cell
      ? withDefaults(
          schema,
          mapFiles(schema, cell.settings, (path) => cell.files[path]?.sha256 ?? path),
        )
      : null,
  );
  const files = cells.flatMap((cell) => ('files' in cell ? Object.entries(cell.files) : []));
  const fixed = Object.entries(withDefaults(schema, settings)).filter(
    ([key]) => !vary.some((axis) => axis.key === key),
  );
  return {
    design: {
      id: sha256(JSON.stringify([version, build, identity, replications, seed, contents])).slice(0, 16),
      version,
      scenario: name,
      parameters: Object.fromEntries(fixed),
      vary: vary.map((axis) => ({ ...axis, title: shapesAt(schema, pathOf(schema, axis.key))[0]?.title })),
      replications,
      seed,
      files: Object.fromEntries(files.map(([path, { sha256: hash }]) => [path, hash])),
      headline,
    },
    // The i-th replication of every cell has the same seed: common random numbers.
    runs: cells.flatMap((cell) =>
      Array.from({ length: replications }, (_, index) =>
        'settings' in cell
          ? { version, build, scenario: identity, ...cell, seed: seed + index, executor }
          : cell,
      ),
    ),
  };
}
