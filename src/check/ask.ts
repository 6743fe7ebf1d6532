import { InputError, messageOf } from '../errors.ts';
import type { Property, Verdict } from '../kernel/properties.ts';
import type { System } from '../kernel/system.ts';
import type { World } from '../kernel/world.ts';

export type Claim = Exclude<Property, { kind: 'monitor' }>;

/** For the tests that the kernel does not run. A throw from one is a fault of the spec, not of a run. */
export function ask({ name, test }: Pick<Claim, 'name' | 'test'>, world: World): Verdict {
  try {
    return test(world);
  } catch (error) {
    throw new InputError(`"${name}" threw: ${messageOf(error)}`, { cause: error });
  }
}

/** The world once a run has stopped: what its last step noted does not last. */
export function atRest(world: World): World {
  return Object.create(world, { notes: { value: [] } }) as World;
}

export function outside({ explore }: System, world: World): boolean {
  return explore?.boundary !== undefined && !ask({ name: 'explore.boundary', test: explore.boundary }, world);
}
