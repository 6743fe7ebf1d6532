import type { z } from 'zod';
import { InputError } from '../errors.ts';
import { withFrames } from './memory.ts';
import { problemsOf } from './problems.ts';
import type { Scenario, Settings } from './scenario.ts';
import { childOf, type Path } from './shapes.ts';
import { shown } from './suggest.ts';

/** Validates settings, and fills in the defaults. `locate` names the place of a value that came from a file. */
export function parametersOf<Shape extends z.ZodRawShape>(
  scenario: Pick<Scenario<Shape>, 'name' | 'schema'>,
  settings: Settings,
  locate?: (path: Path) => string | undefined,
): z.output<z.ZodObject<Shape>> {
  const asGiven = scenario.schema.safeParse(settings);
  if (asGiven.success) return asGiven.data;
  // Memory in bytes is not valid until it is in frames.
  const place = (path: Path): string => locate?.(path) ?? [scenario.name, ...path].join('.');
  const inFrames = withFrames(scenario.schema, settings, place);
  const parsed = scenario.schema.safeParse(inFrames);
  if (parsed.success) return parsed.data;
  const asWritten = (path: Path): string => {
    const [given, read] = [settings, inFrames].map((values) => path.reduce<unknown>(childOf, values));
    return typeof given === 'string' && given !== read ? ` (from ${shown(given)})` : '';
  };
  throw new InputError(
    problemsOf(scenario.schema, inFrames, parsed.error.issues)
      .map(({ path, message }) => `${place(path)}: ${message}${asWritten(path)}`)
      .join('\n'),
  );
}

export function areValid(scenario: Scenario, settings: Settings): boolean {
  try {
    parametersOf(scenario, settings);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Drawn settings under those that the user gave, which win. */
export function withDrawn(given: Settings, drawn: Settings): Settings {
  return {
    ...drawn,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  };
}
