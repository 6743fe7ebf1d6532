// What every job says, and how a thread makes sure that it runs just that.
import { basename, join, resolve } from 'node:path';
import { z } from 'zod';
import { InputError, messageOf } from '../errors.ts';
import { changedAmong, type FileVersion, versionOf } from '../scenario/file-version.ts';
import { loadScenario } from '../scenario/load.ts';
import type { Scenario, Settings } from '../scenario/scenario.ts';
import { childOf, mapFiles } from '../scenario/shapes.ts';
import { version } from '../version.ts';
import { buildOnDisk, buildsDiffer, ownBuild } from './build.ts';
import { type Loaded, loadOnce } from './code.ts';
import { isRegularFile } from './files.ts';
import { type Reads, withReads } from './reads.ts';
import { changed, outdated, unfit } from './unfit.ts';

/** What a machine must have to do a job. It names code by its hash, and never holds any. */
export const needSchema = z.object({
  version: z.string(),
  build: z.string().optional(),
  scenario: z.union([
    z.object({ shelf: z.enum(['scenarios', 'specs']), name: z.string() }),
    z.object({ codeHash: z.string(), name: z.string() }),
  ]),
  /** By the path that the settings hold. */
  files: z.record(z.string(), z.object({ path: z.string(), sha256: z.string() })),
});

export const orderSchema = needSchema.extend({ settings: z.record(z.string(), z.unknown()), seed: z.int() });

export type Need = z.output<typeof needSchema>;
export type Order = z.output<typeof orderSchema>;

/** What the machine that runs a job offers it. */
export interface Site {
  readonly catalogUrl: string | undefined;
  /** The one scenario file that this thread may run. */
  readonly file?: string | undefined;
  /** Folders to search for a trace that is not where the job says. */
  readonly folders: readonly string[];
}

/** A job's scenario, as loaded here. */
export interface Admitted {
  readonly scenario: Scenario;
  readonly code?: Loaded & { readonly file: string };
}

export function requireOwnVersion(need: unknown): void {
  const [wanted, build] = [childOf(need, 'version'), childOf(need, 'build')];
  if (wanted !== version)
    throw unfit(`The job needs swapmeet ${String(wanted)}, and the worker runs ${version}`);
  if (typeof build === 'string' && buildsDiffer(build, ownBuild()))
    throw unfit(`The job needs swapmeet ${version} (${build}), and this is another (${ownBuild()})`);
}

/** Where this machine has each file, by the path that the settings hold. */
function findFiles(
  { files }: Need,
  folders: readonly string[],
): Map<string, FileVersion & { place: string }> {
  const entries = Object.entries(files).map(([given, { path, sha256 }]) => {
    let reason = 'the worker has no such file; name its folder with "swapmeet worker --traces DIR"';
    for (const place of [given, path, ...folders.map((folder) => join(folder, basename(path)))]) {
      if (/^(-$|\/dev\/(stdin|fd\/))/.test(place) || !isRegularFile(place)) continue;
      try {
        const found = versionOf(place);
        if (found.hash === sha256) return [given, { ...found, place }] as const;
        reason = `the file differs from the one that the work began with (SHA-256 ${sha256})`;
      } catch (error) {
        reason = messageOf(error);
      }
    }
    throw unfit(`${given}: ${reason}`);
  });
  return new Map(entries);
}

async function load({ scenario }: Need, { file, catalogUrl }: Site): Promise<Admitted> {
  if ('shelf' in scenario) {
    const shipped = await loadScenario(scenario, catalogUrl).catch((error: unknown) => {
      throw unfit(messageOf(error));
    });
    return { scenario: shipped };
  }
  if (file === undefined) throw unfit(`The worker has not been given the scenario "${scenario.name}"`);
  const code = await loadOnce(file).catch((error: unknown) => {
    throw outdated(messageOf(error));
  });
  if (code.hash !== scenario.codeHash) throw outdated(changed(`${file}, or a file that it loads,`));
  return { scenario: code.scenario, code: { ...code, file } };
}

/** A scenario loads more of swapmeet, which may have been rebuilt since this thread began. */
const soundScenarios = new Set<Scenario>();

async function meet(need: Need, site: Site): Promise<Admitted> {
  const admitted = await load(need, site);
  if (!soundScenarios.has(admitted.scenario) && buildOnDisk() !== ownBuild())
    throw unfit(changed('swapmeet itself'));
  soundScenarios.add(admitted.scenario);
  return admitted;
}

/** The task that tells whether a thread could do the jobs with this need. It throws the reason if not. */
export async function vet({ need, site }: { need: Need; site: Site }): Promise<void> {
  requireOwnVersion(need);
  findFiles(need, site.folders);
  await meet(need, site);
}

/** Validates a job, which may have come over the network, and loads its scenario. */
export async function admit<Kind extends Order>(
  data: unknown,
  schema: z.ZodType<Kind>,
  sender: 'sweep' | 'campaign',
  site: Site,
): Promise<Admitted & { job: Kind }> {
  requireOwnVersion(data);
  const { data: job } = schema.safeParse(data);
  if (!job) throw new InputError(`The job is not one of a ${sender}`);
  return { job, ...(await meet(job, site)) };
}

/**
 * Calls `work` with the settings as they are on this machine. If a file is written to meanwhile, neither its
 * result nor its error counts. `rename` gives the files in a text their names in the job.
 */
export async function carryOut<T>(
  { scenario, code }: Admitted,
  order: Order,
  folders: readonly string[],
  work: (settings: Settings, rename: (text: string) => string) => Promise<T>,
): Promise<T & { reads?: Reads }> {
  const found = findFiles(order, folders);
  const settings = mapFiles(scenario.schema, order.settings, (given) => {
    const place = found.get(given)?.place;
    if (place === undefined) throw new InputError(`${given}: the job has no hash for this file`);
    return place;
  });
  const moved = [...found].filter(([given]) => given !== '-' && given !== '/dev/stdin');
  const rename = (text: string): string =>
    moved.reduce((renamed, [given, { place }]) => renamed.replaceAll(place, () => given), text);
  const declared = new Map([...found.values()].map((own) => [resolve(own.place), own]));
  const run = (): Promise<T> =>
    work(settings, rename).finally(() => {
      const edited = changedAmong(declared);
      if (edited !== undefined) throw unfit(changed(edited));
    });
  const { value, reads } = code
    ? await withReads(code.file, code, declared, run)
    : { value: await run(), reads: [] };
  return { ...value, ...(reads.length > 0 && { reads }) };
}
