/** What an address tells of a child, also of one that has gone or is yet to start. */
import type { System } from './system.ts';
import { type ActorView, type Address, withDescendants, type World } from './world.ts';

/** The actor of the system that an address names, or descends from. */
export function headOf({ actors }: System, address: Address): Address {
  for (let end = address.length; end > 0; end = address.lastIndexOf('/', end - 1))
    if (Object.hasOwn(actors, address.slice(0, end))) return address.slice(0, end);
  return address;
}

export const isChild = (system: System, address: Address): boolean => headOf(system, address) !== address;

/** For a child, whose id has no slash in its address. */
export const parentOf = (address: Address): Address => address.slice(0, address.lastIndexOf('/'));

export function hostOf(system: System, address: Address): string {
  const head = headOf(system, address);
  return system.actors[head]?.host ?? head;
}

/** The actors and the children that there are now, each child after its parent. */
export const everyone = ({ actors }: World): Map<Address, ActorView> =>
  new Map(withDescendants(actors).map((actor) => [actor.address, actor]));

/** How many generations lie between a child and the actor of the system. */
export const depthOf = (system: System, address: Address): number =>
  address.slice(headOf(system, address).length).split('/').length - 1;
