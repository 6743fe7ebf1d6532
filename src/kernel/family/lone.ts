import type { EventObject } from 'xstate';
import type { Dispatch, Origin } from '../executors/runtime.ts';
import { RuleError } from '../rules/breaches.ts';
import type { Head } from './head.ts';
import type { Kin } from './kin.ts';
import { Kinship, microsOf } from './kinship.ts';
import { Reference } from './reference.ts';

function refuseSpawn(): never {
  throw new RuleError('an assign that spawns must take it by name, as in assign(({ spawn }) => …)');
}

/** The short way for an actor whose functions show no way to a child, so that nothing has to wait or be kept in order. */
export class Lone extends Kinship {
  private readonly head: Head;

  constructor(family: Kin) {
    super(family, family.root);
    this.head = family.head;
  }

  override send(to: unknown, event: EventObject, dispatch?: Dispatch): void {
    if (to instanceof Reference && event.type !== 'xstate.error') this.head.send(to.address, event);
    else super.send(to, event, dispatch);
  }

  override raise(event: EventObject, delayMillis: number, name: string | undefined): void {
    this.head.after(microsOf(delayMillis), event, name === undefined ? undefined : { name });
  }

  override cancel(name: string): void {
    this.head.cancel(name);
  }

  override spawnerFor(): Origin['spawn'] {
    return refuseSpawn;
  }
}
