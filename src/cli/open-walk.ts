import type { Command } from 'commander';
import { InputError } from '../errors.ts';
import { filesIn } from '../scenario/shapes.ts';
import { isTour } from '../stepper/tour.ts';
import { Walk } from '../stepper/walk.ts';
import { kindOf } from './file-kind.ts';
import { tell } from './output.ts';
import { refuseOverwrite } from './overwrite.ts';
import { openSavedRun } from './saved-run.ts';
import { readArguments, selectScenario } from './select.ts';
import type { Session } from './session.ts';

interface Options {
  readonly spec?: boolean;
  readonly follow?: boolean;
  readonly logical?: boolean;
  readonly seed?: number;
  readonly set?: readonly string[];
}

function refuseSettings(command: Command, what: string): void {
  const { names, flags } = readArguments(command);
  const { logical, seed, set } = command.opts<Options>();
  if (names.length > 1 || flags.length > 0 || logical || seed !== undefined || set)
    throw new InputError(`${what} brings its own settings and seed, and takes no others.`);
}

/** Opens what `step`, `view` or `export` was given: a scenario, a spec, a tour or a saved run. */
export async function openWalk(session: Session, command: Command): Promise<Walk> {
  const { spec, logical = false, follow } = command.opts<Options>();
  const [name = ''] = readArguments(command).names;
  if (kindOf(name) === 'saved run') {
    refuseSettings(command, 'A saved run');
    const { run, scenario, ...options } = await openSavedRun(session, name, { follow });
    refuseOverwrite(command, [name, run.file, ...filesIn(scenario.schema, run.settings)]);
    const walk = Walk.ofRun(scenario, run, options);
    if (walk.parting) tell(session, walk.parting.text);
    return walk;
  }
  if (follow) throw new InputError('--follow applies only to a saved run.');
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
