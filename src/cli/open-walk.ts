import { existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { isSavedRun, runFormat } from '../check/saved-run.ts';
import { InputError } from '../errors.ts';
import { isTour } from '../stepper/tour.ts';
import { Walk } from '../stepper/walk.ts';
import { openInput } from '../traces/input.ts';
import { openSavedRun } from './saved-run.ts';
import { readArguments, selectScenario } from './select.ts';
import type { Session } from './session.ts';

interface Options {
  readonly spec?: boolean;
  readonly logical?: boolean;
  readonly seed?: number;
  readonly set?: readonly string[];
}

/** Even one that is cut short within its first line is no scenario file. */
function namesSavedRun(name: string): boolean {
  if (!existsSync(name) || !statSync(name).isFile()) return false;
  const head = openInput(name).read(0, 4096).toString();
  const bare = head.replace(/\s/g, '');
  return isSavedRun(head) || (bare.length > 2 && `{"format":"${runFormat.format}"`.startsWith(bare));
}

function refuseSettings(command: Command, what: string): void {
  const { names, flags } = readArguments(command);
  const { logical, seed, set } = command.opts<Options>();
  if (names.length > 1 || flags.length > 0 || logical || seed !== undefined || set)
    throw new InputError(`${what} brings its own settings and seed, and takes no others.`);
}

/** Opens what `step`, `view` or `export` was given: a scenario, a spec, a tour or a saved run. */
export async function openWalk(session: Session, command: Command): Promise<Walk> {
  const { spec, logical = false } = command.opts<Options>();
  const [name = ''] = readArguments(command).names;
  if (namesSavedRun(name)) {
    refuseSettings(command, 'A saved run');
    const { run, scenario } = await openSavedRun(session, name);
    return Walk.ofRun(scenario, run);
  }
  const shelf = spec ? 'specs' : 'scenarios';
  const { source, scenario, settings, seed } = await selectScenario(session, command, {
    shelf,
    fallback: 'gms',
  });
  const origin =
    'file' in source
      ? { scenario: scenario.name, file: source.file }
      : { scenario: source.name, shelf: source.shelf };
  if (!isTour(scenario)) return Walk.ofScenario(scenario, { ...origin, settings, seed, logical });
  refuseSettings(command, 'A tour');
  return Walk.ofTour(scenario, origin);
}
