// Saved runs as files. A file names its scenario's code relative to itself, so that both can move together.
import { access, constants, mkdir, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, relative, resolve, sep } from 'node:path';
import { formatRun, parseRun, type SavedRun } from '../check/saved-run.ts';
import { InputError, messageOf } from '../errors.ts';
import { openScenario } from '../scenario/load.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { Session } from './session.ts';

/** Reads a saved run, and finds its scenario, unless `scenarioName` says where that is now. */
export async function openSavedRun(
  session: Session,
  path: string,
  scenarioName?: string,
): Promise<{ run: SavedRun; scenario: Scenario }> {
  const text = await readFile(path, 'utf8').catch((error: unknown) => {
    throw new InputError(`Cannot read ${path}: ${messageOf(error)}`);
  });
  const saved = parseRun(text, path);
  const run = saved.file === undefined ? saved : { ...saved, file: resolve(dirname(path), saved.file) };
  try {
    const name = scenarioName ?? run.file ?? run.scenario;
    return { run, scenario: (await openScenario(name, session.catalogUrl, run.shelf ?? 'specs')).scenario };
  } catch (error) {
    if (!(error instanceof InputError) || scenarioName !== undefined) throw error;
    throw new InputError(`${path} was made by a scenario that cannot be loaded: ${error.message}`);
  }
}

/** Refuses a path that `saveRun` could not write, and makes its folder. Call it before a long check. */
export async function prepareRunPath(path: string): Promise<void> {
  try {
    const existing = await stat(path).catch(() => undefined);
    if (existing?.isDirectory()) throw new Error('it is a folder');
    await mkdir(dirname(path), { recursive: true });
    await access(existing ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw new InputError(`Cannot save a run to ${path}: ${messageOf(error)}`);
  }
}

export async function saveRun(path: string, run: SavedRun): Promise<void> {
  await prepareRunPath(path);
  const file = run.file && relative(dirname(path), run.file).replaceAll(sep, '/');
  await writeFile(path, formatRun({ ...run, file }));
}
