import { basename, join } from 'node:path';
import { z } from 'zod';
import { InputError, inputErrorIn, messageOf } from '../errors.ts';
import { loadScenario, type ScenarioSource } from '../scenario/load.ts';
import { flatten, notesOf } from '../scenario/results.ts';
import { runScenario } from '../scenario/run.ts';
import type { Scenario, Settings } from '../scenario/scenario.ts';
import { childOf, mapFiles } from '../scenario/shapes.ts';
import { version } from '../version.ts';
import { currentHash, hashCode, isRegularFile } from './files.ts';

/** What every job says. It names code by its hash, and never holds any. */
export const orderSchema = z.object({
  version: z.string(),
  scenario: z.union([
    z.object({ shelf: z.enum(['scenarios', 'specs']), name: z.string() }),
    z.object({ codeHash: z.string(), name: z.string() }),
  ]),
  settings: z.record(z.string(), z.unknown()),
  /** By the path that the settings hold. */
  files: z.record(z.string(), z.object({ path: z.string(), sha256: z.string() })),
  seed: z.int(),
});

/** One run of one cell. */
export const jobSchema = orderSchema.extend({ executor: z.enum(['fast', 'reference']).optional() });

export const failureSchema = z.object({ error: z.string(), badInput: z.boolean() });

export const outcomeSchema = z.union([
  z.object({ numbers: z.record(z.string(), z.number()), digest: z.string(), notes: z.array(z.string()) }),
  failureSchema,
]);

export type Order = z.output<typeof orderSchema>;
export type Job = z.output<typeof jobSchema>;
export type Outcome = z.output<typeof outcomeSchema>;

/** What the machine that runs a job offers it. */
export interface Site {
  readonly catalogUrl: string | undefined;
  /** The scenario files that may run here, by their hash. */
  readonly code: Readonly<Record<string, string>>;
  /** Folders to search for a trace that is not where the job says. */
  readonly folders: readonly string[];
}

export function failure(error: unknown): z.output<typeof failureSchema> {
  const inputError = inputErrorIn(error);
  return { error: messageOf(inputError ?? error), badInput: inputError !== undefined };
}

function verifiedPath({ files }: Order, given: string, folders: readonly string[]): string {
  if (!childOf(files, given) || !files[given])
    throw new InputError(`${given}: the job has no hash for this file`);
  const { path, sha256 } = files[given];
  const found = [given, path, ...folders.map((folder) => join(folder, basename(path)))].filter(
    (place) => !/^(-$|\/dev\/(stdin|fd\/))/.test(place) && isRegularFile(place),
  );
  const same = found.find((place) => currentHash(place) === sha256);
  if (same) return same;
  throw new InputError(
    found.length > 0
      ? `${given}: the worker's copy differs from the one that the job was made with (SHA-256 ${sha256})`
      : `${given}: the worker has no such file; name its folder with "swapmeet worker --traces DIR"`,
  );
}

/** The settings, with each file where this machine has it. */
export function settingsHere(scenario: Scenario, order: Order, folders: readonly string[]): Settings {
  return mapFiles(scenario.schema, order.settings, (given) => verifiedPath(order, given, folders));
}

/** Never throws: a failure is an outcome too. */
export function outcomeOf(scenario: Scenario, job: Job, folders: readonly string[] = []): Outcome {
  try {
    const settings = settingsHere(scenario, job, folders);
    const result = runScenario(scenario, settings, { seed: job.seed, executor: job.executor });
    const numbers = [...flatten(result)]
      .map(([key, value]) => [key, typeof value === 'boolean' ? Number(value) : value] as const)
      .filter((entry): entry is [string, number] => Number.isFinite(entry[1]))
      // JSON has no negative zero, and a saved outcome must equal a fresh one.
      .map(([key, value]) => [key, value + 0] as const);
    return { numbers: Object.fromEntries(numbers), digest: result.digest, notes: notesOf([result]) };
  } catch (error) {
    return failure(error);
  }
}

/** A thread loads a file once, which may be long after the worker took its hash. */
const loadedHashes = new Set<string>();

function sourceOf({ scenario }: Order, { code }: Site): ScenarioSource {
  if ('shelf' in scenario) return scenario;
  const { codeHash, name } = scenario;
  const file = childOf(code, codeHash);
  if (typeof file !== 'string') {
    throw new InputError(
      `The worker has not been given this version of the scenario "${name}": name its file after "swapmeet worker"`,
    );
  }
  if (!loadedHashes.has(codeHash) && hashCode(file) !== codeHash)
    throw new InputError(`The file of the scenario "${name}" has changed since the work began`);
  loadedHashes.add(codeHash);
  return { file };
}

/** Validates a job, which may have come over the network, and loads its scenario. */
export async function admit<Kind extends Order>(
  data: unknown,
  schema: z.ZodType<Kind>,
  sender: 'sweep' | 'campaign',
  site: Site,
): Promise<{ job: Kind; scenario: Scenario }> {
  const wanted = childOf(data, 'version');
  if (wanted !== version)
    throw new InputError(`The ${sender} needs swapmeet ${String(wanted)}, and the worker runs ${version}`);
  const { data: job } = schema.safeParse(data);
  if (!job) throw new InputError(`The job is not one of a ${sender}`);
  return { job, scenario: await loadScenario(sourceOf(job, site), site.catalogUrl) };
}

/** The task that a pool's thread performs. */
export async function performJob({ job: data, site }: { job: unknown; site: Site }): Promise<Outcome> {
  try {
    const { job, scenario } = await admit(data, jobSchema, 'sweep', site);
    return outcomeOf(scenario, job, site.folders);
  } catch (error) {
    return failure(error);
  }
}
