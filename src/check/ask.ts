import { InputError, messageOf } from '../errors.ts';
import type { Property, Verdict } from '../kernel/properties.ts';
import type { Audit } from '../kernel/rules/audit.ts';
import { refusal } from '../kernel/rules/breaches.ts';
import { requireSynchronous } from '../kernel/rules/returns.ts';
import { readingOf } from '../kernel/rules/source.ts';
import type { System } from '../kernel/system.ts';
import type { World } from '../kernel/world.ts';

export type Claim = Exclude<Property, { kind: 'monitor' | 'observer' }>;

export const isGoal = ({ kind }: Property): boolean => kind === 'eventually' || kind === 'alwaysEventually';

export const BOUNDARY = 'explore.boundary';

/** A throw from a test that the kernel does not run is a fault of the spec, not of a run. */
function call(name: string, test: (world: World) => unknown, world: World): unknown {
  try {
    return test(world);
  } catch (error) {
    throw new InputError(`"${name}" threw: ${messageOf(error)}`, { cause: error });
  }
}

/** A `final` verdict is one that is about to be reported. */
export function ask(claim: Claim, world: World, audit: Audit, final = false): Verdict {
  return audit.verdict(claim, call(claim.name, claim.test, world), final);
}

/** The world once a run has stopped: what its last step noted does not last. */
export function atRest(world: World): World {
  return Object.create(world, { notes: { value: [] } }) as World;
}

export function outside({ explore }: System, world: World, audit: Audit): boolean {
  if (explore?.boundary === undefined) return false;
  const within = call(BOUNDARY, explore.boundary, world);
  if (typeof within === 'object') requireSynchronous(within, () => BOUNDARY);
  if (within === undefined && readingOf(explore.boundary).neverReturns)
    throw refusal('noReturn', BOUNDARY, 'returns nothing');
  audit.shown(BOUNDARY, explore.boundary);
  return !within;
}
