// Saved runs as files. A file names its scenario's code relative to itself, so that both can move together.
import { writeFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { formatRun, parseRun, type SavedRun } from '../check/saved-run.ts';
import { InputError } from '../errors.ts';
import { prepareToWrite, writing } from '../files.ts';
import { openScenario } from '../scenario/load.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { headOf, readText } from '../traces/text-file.ts';
import { refuseOtherKind } from './file-kind.ts';
import type { Session } from './session.ts';

/** Reads a saved run, and finds its scenario, unless the options say where that is now. A shipped one is followed. */
export async function openSavedRun(
  session: Session,
  path: string,
  { scenario: scenarioName, follow }: { scenario?: string; follow?: boolean },
): Promise<{ run: SavedRun; scenario: Scenario; follow: boolean | undefined }> {
  refuseOtherKind(path, 'saved run');
  const head = headOf(path);
  if (head.trim() === '') throw new InputError(`${path}: the file is empty`);
  if (!head.includes('{') || head.includes('\0'))
    throw new InputError(`${path} is not a saved run; "swapmeet check --out FILE" makes one`);
  const saved = parseRun(readText(path), path);
  const run = saved.file === undefined ? saved : { ...saved, file: resolve(dirname(path), saved.file) };
  try {
    const name = scenarioName ?? run.file ?? run.scenario;
    const { scenario, source } = await openScenario(name, session.catalogUrl, run.shelf ?? 'specs');
    const shipped = 'name' in source && run.file === undefined && source.name === run.scenario;
    return { run, scenario, follow: shipped || follow };
  } catch (error) {
    if (!(error instanceof InputError) || scenarioName !== undefined) throw error;
    throw new InputError(`${path} was made by a scenario that cannot be loaded: ${error.message}`);
  }
}

export function saveRun(path: string, run: SavedRun): void {
  prepareToWrite(path);
  const file = run.file && relative(dirname(path), run.file).replaceAll(sep, '/');
  writing(path, () => writeFileSync(path, formatRun({ ...run, file })));
}
