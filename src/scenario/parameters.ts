import type { z } from 'zod';
import { InputError } from '../errors.ts';
import type { Result, Scenario, Settings } from './scenario.ts';

/** Validates settings, and fills in the defaults. */
export function parametersOf<Shape extends z.ZodRawShape, R extends Result>(
  scenario: Scenario<Shape, R>,
  settings: Settings,
): z.output<z.ZodObject<Shape>> {
  const parsed = scenario.schema.safeParse(settings);
  if (parsed.success) return parsed.data;
  throw new InputError(
    parsed.error.issues
      .map(({ path, message }) => `${[scenario.name, ...path].join('.')}: ${message}`)
      .join('\n'),
  );
}
