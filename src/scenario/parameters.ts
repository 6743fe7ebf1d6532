import type { z } from 'zod';
import { InputError } from '../errors.ts';
import { problemsOf } from './problems.ts';
import type { Scenario, Settings } from './scenario.ts';
import type { Path } from './shapes.ts';

/** Validates settings, and fills in the defaults. `locate` names the place of a value that came from a file. */
export function parametersOf<Shape extends z.ZodRawShape>(
  scenario: Pick<Scenario<Shape>, 'name' | 'schema'>,
  settings: Settings,
  locate?: (path: Path) => string | undefined,
): z.output<z.ZodObject<Shape>> {
  const parsed = scenario.schema.safeParse(settings);
  if (parsed.success) return parsed.data;
  throw new InputError(
    problemsOf(scenario.schema, settings, parsed.error.issues)
      .map(({ path, message }) => `${locate?.(path) ?? [scenario.name, ...path].join('.')}: ${message}`)
      .join('\n'),
  );
}

/** Drawn settings under those that the user gave, which win. */
export function withDrawn(given: Settings, drawn: Settings): Settings {
  return {
    ...drawn,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  };
}
