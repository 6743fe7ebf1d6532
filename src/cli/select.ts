import { isDeepStrictEqual } from 'node:util';
import type { Command } from 'commander';
import type { z } from 'zod';
import { InputError } from '../errors.ts';
import { TimelineError } from '../kernel/timeline.ts';
import { assign, pathOf } from '../scenario/assign.ts';
import type { ShelfName } from '../scenario/catalog.ts';
import { namesFile, type OpenedScenario, openScenario, type ScenarioSource } from '../scenario/load.ts';
import { parametersOf } from '../scenario/parameters.ts';
import type { Scenario, Settings } from '../scenario/scenario.ts';
import { childOf, filesIn, keysAt, type Path, shapesAt, withDefaults } from '../scenario/shapes.ts';
import { shown, suggest } from '../scenario/suggest.ts';
import { isRegularFile } from '../sweep/files.ts';
import { refuseOtherKind } from './file-kind.ts';
import { refuseOverwrite } from './overwrite.ts';
import type { Session } from './session.ts';

/** A scenario as the command line chose and set it. */
export interface Selection {
  readonly source: ScenarioSource;
  readonly scenario: Scenario;
  /** Only what the user gave, in a file or by flags. */
  readonly settings: Settings;
  /** From `--seed`, or the scenario file, or 1. */
  readonly seed: number;
}

interface Flag {
  readonly key: string;
  readonly value: string | undefined;
}

/** Flags that a name may follow, so that the next word is their value only if it is a truth value. */
const SWITCH = /^(per-client$|no-)/;
const TRUTH = /^(true|false|yes|no|on|off)$/i;

/** What to say when one command is given the other's option. */
const COUNTERPARTS = new Map([
  ['run --vary', 'Use --compare, or "swapmeet sweep".'],
  ['run --replications', 'Use "swapmeet sweep".'],
  ['sweep --compare', 'Use --vary.'],
]);

const kebabCase = (key: string): string => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** Parts the words that commander did not know into names and parameter flags. */
export function readArguments(command: Command): { names: string[]; flags: Flag[] } {
  const words = [...command.args];
  const names: string[] = [];
  const flags: Flag[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, key, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    const next = words[0] ?? '--';
    if (key !== undefined) {
      const takesNext = !next.startsWith('--') && (!SWITCH.test(key) || TRUTH.test(next));
      flags.push({ key, value: attached ?? (takesNext ? words.shift() : undefined) });
    } else if (/^-./.test(word)) throw new InputError(`Unknown option ${shown(word)}. See --help.`);
    else names.push(word);
  }
  return { names, flags };
}

/** A command's parameter flags and then its `--set` options, each as `key=value`. */
function assignmentsOf(command: Command, schema: z.ZodType): string[] {
  const parameters = keysAt(schema, []);
  const isKnown = (key: string): boolean => parameters.includes(String(pathOf(schema, key)[0]));
  const isSwitch = (key: string): boolean =>
    shapesAt(schema, pathOf(schema, key)).some(({ type }) => type === 'boolean');
  const fromFlags = readArguments(command).flags.map(({ key, value }) => {
    if (isKnown(key)) {
      if (value === undefined && !isSwitch(key)) throw new InputError(`--${key} needs a value`);
      return `${key}=${value ?? 'true'}`;
    }
    if (/^no-./.test(key) && isSwitch(key.slice(3)) && value === undefined) return `${key.slice(3)}=false`;
    const counterpart = COUNTERPARTS.get(`${command.name()} --${key}`);
    if (counterpart) throw new InputError(`Unknown option ${shown(`--${key}`)}. ${counterpart}`);
    const options = command.options.flatMap(({ long }) => long ?? []);
    const choices = [...parameters.map((name) => `--${kebabCase(name)}`), ...options];
    throw new InputError(`Unknown option ${shown(`--${key}`)}. ${suggest(key, choices)}`);
  });
  return [...fromFlags, ...(command.opts<{ set?: string[] }>().set ?? [])];
}

/** Reads the flags of a command that was declared with `takesParameters`: parsed, and as written for the record. */
export function readParameters<Shape extends z.ZodRawShape>(
  command: Command,
  schema: z.ZodObject<Shape>,
): { values: z.output<z.ZodObject<Shape>>; parameters: Settings } {
  const [extra] = readArguments(command).names;
  if (extra !== undefined) {
    const advice = 'trace' in schema.shape ? 'Give a trace as --trace FILE.' : 'See --help.';
    throw new InputError(`Unexpected argument ${shown(extra)}. ${advice}`);
  }
  const settings = assign(schema, {}, assignmentsOf(command, schema));
  const values = parametersOf(
    { name: command.name(), schema },
    settings,
    ([key]) => `--${kebabCase(String(key))}`,
  );
  refuseOverwrite(command, filesIn(schema, settings));
  return { values, parameters: withDefaults(schema, settings) };
}

/** Opens a scenario. A file of another kind is refused with the way to use it. */
async function openNamed(session: Session, name: string, shelf: ShelfName): Promise<OpenedScenario> {
  try {
    return await openScenario(name, session.catalogUrl, shelf);
  } catch (error) {
    if (!(error instanceof InputError) || !isRegularFile(name)) throw error;
    refuseOtherKind(name);
    if (/\.(ya?ml|json|[cm]?[jt]s)$/i.test(name)) throw error;
    throw new InputError(`${error.message}\nIf ${name} is a trace, give it as --trace ${name}`);
  }
}

/**
 * Reads the arguments of a command that was declared with `takesScenario`, and validates the settings.
 * `complete` adds what the command itself will set, such as the first values of a grid.
 */
export async function selectScenario(
  session: Session,
  command: Command,
  {
    shelf,
    fallback,
    complete,
  }: { shelf: ShelfName; fallback?: string; complete?: (selection: Selection) => Settings },
): Promise<Selection> {
  const [name = fallback, extra] = readArguments(command).names;
  if (name === undefined)
    throw new InputError('Name a scenario or a file. "swapmeet list" shows what is shipped.');
  if (extra !== undefined) throw new InputError(`Unexpected argument ${shown(extra)} after ${shown(name)}`);
  const opened = await openNamed(session, name, shelf);
  const { source, scenario } = opened;
  const settings = assign(scenario.schema, opened.settings, assignmentsOf(command, scenario.schema));
  const selection = {
    source,
    scenario,
    settings,
    seed: command.opts<{ seed?: number }>().seed ?? opened.seed ?? 1,
  };
  const judged = complete?.(selection) ?? settings;
  const isFromFile = (path: Path): boolean =>
    isDeepStrictEqual(path.reduce<unknown>(childOf, opened.settings), path.reduce<unknown>(childOf, judged));
  const locate = (path: Path): string | undefined => (isFromFile(path) ? opened.locate?.(path) : undefined);
  const { timeline } = parametersOf(scenario, judged, locate);
  session.locate = (error) => {
    if (!(error instanceof TimelineError && Array.isArray(timeline))) return undefined;
    const index = timeline.findIndex((entry) => isDeepStrictEqual(entry, error.entry));
    const place = index < 0 ? undefined : locate(['timeline', index]);
    return place && `${place}: ${error.reason}`;
  };
  const files = [namesFile(name) ? name : undefined, 'file' in source ? source.file : undefined];
  refuseOverwrite(command, [...files, ...filesIn(scenario.schema, settings)]);
  return selection;
}
