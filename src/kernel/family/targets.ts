import type { EventObject } from 'xstate';
import { InputError } from '../../errors.ts';
import { Malformed, Unreachable } from '../executors/runtime.ts';
import { preview } from '../values.ts';
import type { Address } from '../world.ts';
import type { Kin } from './kin.ts';
import type { Member } from './member.ts';
import { Reference } from './reference.ts';

/** A member, the address of an actor of another family, or a child that is about to be invoked or has gone. */
export type Target = Member | Address | { awaited?: Member };

/** Whom one member means by a reference, an id or an address. */
export class Targets {
  private readonly family: Kin;
  private readonly member: Member;
  private awaited: Map<string, { awaited?: Member }> | undefined;

  constructor(family: Kin, member: Member) {
    this.family = family;
    this.member = member;
  }

  /** An entry action may have sent to it already. */
  welcome(child: Member): void {
    const { id } = child.reference;
    const waiting = this.awaited?.get(id);
    if (waiting && this.awaited?.delete(id)) waiting.awaited = child;
  }

  of(to: unknown, event?: EventObject, invoking?: readonly string[]): Target {
    const { family, member } = this;
    const self = member.reference;
    if (to instanceof Reference) {
      if (to.head !== self.head) return to.address;
      return to.address === self.head ? family.root : (family.children.of(to) ?? {});
    }
    if (typeof to === 'string') return this.named(to, invoking);
    if (!to) return event ? this.forNobody(event) : member;
    // A reference may have been through `structuredClone`, or be written out as `{ id }`.
    const { id, sessionId = id } = to as { id?: unknown; sessionId?: unknown };
    if (typeof sessionId !== 'string')
      throw new Malformed(`${preview(to)} is no actor, reference or address`);
    const [, address = sessionId, life = 0] = (sessionId !== id && /^(.*)#(\d+)$/.exec(sessionId)) || [];
    return this.of(family.switchboard.referenceTo(address, Number(life)));
  }

  /** XState sends to the machine itself what has no target. */
  private forNobody({ type }: EventObject): Member {
    const { family, member } = this;
    const { missed } = family;
    const { address } = member.reference;
    if (missed !== undefined && family.isAlone)
      throw new InputError(`there is no actor ${JSON.stringify(missed)}`);
    if (missed !== undefined || !member.body.chart.kindOf(type))
      member.body.breaches.report(
        'noTarget',
        { name: address, kind: address },
        () => `sends ${type} to ${missed}`,
      );
    return member;
  }

  private named(name: string, invoking: readonly string[] | undefined): Target {
    const { family, member } = this;
    if (name === '#_internal') return member;
    if (name === '#_parent' && member.logic) return member.parent ?? {};
    if (invoking?.includes(name)) {
      const waiting = (this.awaited ??= new Map()).get(name) ?? {};
      this.awaited.set(name, waiting);
      return waiting as Target;
    }
    const child = member.children.get(name.startsWith('#_') ? name.slice(2) : name);
    if (child) return child;
    const { chart } = member.body;
    if (family.switchboard.lookUp(name) && !chart.traits.calls.some(({ id }) => id === name))
      return family.find(name) ?? name;
    // XState's words, which a machine's `onError` may read.
    throw new Unreachable(`Unable to send event to actor '${name}' from machine '${chart.source.id}'.`);
  }
}
