/** Reads the addresses in commands, which may name a child that has gone or is yet to start. */
import type { AnyStateMachine } from 'xstate';
import { InputError } from '../errors.ts';
import { compile } from '../kernel/executors/compile.ts';
import { machinesOf } from '../kernel/family/casting.ts';
import { everyone, headOf, isChild, parentOf } from '../kernel/lineage.ts';
import { shorten } from '../kernel/values.ts';
import { type ActorView, type Address, withDescendants } from '../kernel/world.ts';
import { nameOfChild } from '../reports/family.ts';
import type { Stepper } from './stepper.ts';
import { quoted } from './words.ts';

type Place = Pick<Stepper, 'system' | 'world'>;

/** Whether it is the address of a child of an actor that has any, now or at other times. */
export function mayBeChild({ system, world }: Place, address: Address): boolean {
  if (!isChild(system, address)) return false;
  const { machine, children } = world.actor(headOf(system, address));
  return children.length > 0 || compile(machine).chart.traits.isParent;
}

export function actorNow(place: Place, address: Address): ActorView {
  const { system, world } = place;
  if (!mayBeChild(place, address) || everyone(world).has(address)) return world.actor(address);
  const head = world.actor(headOf(system, address));
  const living = withDescendants(head.children).map((child) => quoted(child.address));
  throw new InputError(
    `there is no actor ${JSON.stringify(address)} at this step; ` +
      (living.length > 0
        ? `there are ${shorten(living.join(', '), 300)}`
        : `${head.address} has no children now`),
  );
}

/** The machines that may run at an address. One child may follow another there. */
export function machinesAt(place: Place, address: Address): AnyStateMachine[] {
  const { system, world } = place;
  const spec = system.actors[headOf(system, address)];
  if (!spec || !mayBeChild(place, address)) return [world.actor(address).machine];
  const machines = [...machinesOf(spec)];
  const living = everyone(world).get(address);
  if (living) return [...new Set([living.machine, ...machines])];
  // The narrator calls a child without an id by its `src`, and a condition on that name would never hold.
  const parent = parentOf(address);
  for (const { id } of machines.flatMap((machine) => compile(machine).chart.traits.calls)) {
    const real = `${parent}/${String(id)}`;
    if (real !== address && `${parent}/${nameOfChild(system, real)}` === address)
      throw new InputError(`that invoke has no id, so its address is ${quoted(real)}`);
  }
  return machines;
}
