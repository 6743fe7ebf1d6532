/** The one way in which a user changes a shipped system, whether to run it or to check it. */
import { z } from 'zod';
import { defineScenario, InputError, type Property, type Scenario } from '../src/index.ts';

/** What the factories of every system take. */
export interface Variant<Machines, Policy = never, Shape extends z.ZodRawShape = Record<never, never>> {
  readonly name?: string;
  readonly description?: string;
  /** A machine for any role, usually made with `provide`. */
  readonly machines?: Machines;
  /** The system's one central decision, in place of the shipped ways to make it. */
  readonly policy?: Policy;
  /** New defaults, which generated runs do not draw either. */
  readonly settings?: Partial<z.input<z.ZodObject<Shape>>>;
  /** Adds to the shipped properties, or picks among them. */
  readonly properties?: (shipped: readonly Property[]) => readonly Property[];
}

/** A claim of every system's reference model. Machines of the user's own may count what they like. */
const aboutResults = 'results count what happened';

/** Enough for races that one run in several hundred meets, within half a minute on two cores. */
export const thoroughRuns = 2500;

const variantKeys = ['name', 'description', 'machines', 'policy', 'settings', 'properties'];

/** Users' files run without a type check, and a misspelt key would pass the shipped protocol off as theirs. */
function refuseUnknown(given: object, known: readonly string[], what: string): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new InputError(`there is no ${what} ${JSON.stringify(unknown)}; choose from ${known.join(', ')}`);
}

/** The machine in each role: the user's, or else the shipped one. */
export function cast<Roles extends object>(shipped: Roles, machines: Partial<Roles> = {}): Roles {
  refuseUnknown(machines, Object.keys(shipped), 'role');
  return { ...shipped, ...Object.fromEntries(Object.entries(machines).filter(([, machine]) => machine)) };
}

/** Applies all of a variant but its machines and policy, which only the system's own definition can place. */
export function defineVariant<Shape extends z.ZodRawShape, R extends Readonly<Record<string, unknown>>>(
  variant: Variant<unknown, unknown, NoInfer<Shape>>,
  definition: Omit<Scenario<Shape, R>, 'schema'> & { readonly parameters: Shape },
): Scenario<Shape, R> {
  const { name = definition.name, description = definition.description, settings = {} } = variant;
  const { generate } = definition;
  refuseUnknown(variant, variantKeys, 'part of a variant named');
  refuseUnknown(settings, Object.keys(definition.parameters), 'parameter');
  const fixed = new Map(Object.entries(settings).filter(([, value]) => value !== undefined));
  const parameters = Object.entries(definition.parameters).map(([key, schema]) => [
    key,
    fixed.has(key) ? z.prefault(schema, fixed.get(key)) : schema,
  ]);
  return defineScenario<Shape, R>({
    ...definition,
    shipped: true,
    name,
    description,
    parameters: Object.fromEntries(parameters),
    system(given, seed) {
      const setup = definition.system(given, seed);
      const shipped = (setup.properties ?? []).filter(
        ({ name }) => !variant.machines || name !== aboutResults,
      );
      return { ...setup, properties: variant.properties ? variant.properties(shipped) : shipped };
    },
    generate:
      generate &&
      ((given, search) =>
        generate(given, search).map(
          (drawn) =>
            Object.fromEntries(Object.entries(drawn).filter(([key]) => !fixed.has(key))) as typeof drawn,
        )),
  });
}
