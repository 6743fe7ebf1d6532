/** Some properties hold trivially where nothing happens. A check must reach the case that they are about. */
import { sometimes, type Property } from '../kernel/properties.ts';
import type { System } from '../kernel/system.ts';
import type { World } from '../kernel/world.ts';

type Conditional = Property & { readonly precondition?: Property };

export function withPrecondition(
  property: Property,
  what: string,
  test: (world: World) => boolean,
): Conditional {
  return { ...property, precondition: sometimes(`${what}, for "${property.name}"`, test) };
}

/** The system with each precondition as a property of its own. */
export function withPreconditions(system: System): System {
  const properties: readonly Conditional[] = system.properties ?? [];
  const missing = properties.flatMap(({ precondition }) =>
    precondition && !properties.includes(precondition) ? [precondition] : [],
  );
  return missing.length === 0 ? system : { ...system, properties: [...properties, ...missing] };
}
