import { RuleError } from '../rules/breaches.ts';
import type { Address } from '../world.ts';
import type { Member, Registry } from './member.ts';
import { childAddress, eachMention, type Reference, type Switchboard } from './reference.ts';

const ANONYMOUS = /\bx:\d+/g;

/** Data, by the member that holds it. */
type Holdings = readonly (readonly [Reference | undefined, readonly unknown[]])[];

/** The references and the anonymous ids that a family's data holds, but for what a member holds of itself. */
export class Mentions {
  /** No anonymous id below this is free. */
  from = 0;
  private found: Set<Reference | string> | undefined;
  private readonly roots: () => Holdings;

  constructor(roots: () => Holdings) {
    this.roots = roots;
  }

  has(mention: Reference | string): boolean {
    if (this.found) return this.found.has(mention);
    const found = (this.found = new Set<Reference | string>());
    for (const [holder, data] of this.roots())
      eachMention(data, (each) => {
        if (each === holder) return;
        if (typeof each !== 'string') found.add(each).add(each.id);
        else if (each.includes('x:')) for (const id of each.match(ANONYMOUS) ?? []) found.add(id);
      });
    return found.has(mention);
  }
}

/** A family's children, by address and by system id: those that run, and those that have ended and are still listed or referred to. */
export class Register implements Registry {
  readonly bySystemId = new Map<string, Member>();
  /** At each address, by life. */
  private readonly lives = new Map<Address, (Member | undefined)[]>();

  private readonly retired = new Set<Member>();
  private readonly mayOverlap: () => boolean;

  /** A child that is being replaced may share its reference with its successor, if no machine could tell. */
  constructor(mayOverlap: () => boolean) {
    this.mayOverlap = mayOverlap;
  }

  get isEmpty(): boolean {
    return this.lives.size === 0;
  }

  get members(): Member[] {
    const members: Member[] = [];
    for (const lives of this.lives.values()) for (const member of lives) if (member) members.push(member);
    return members;
  }

  /** Those that no parent lists, or whose parent has failed, in a fixed order. */
  get strays(): Member[] {
    const strays = this.members.filter(({ isListed, parent }) => !isListed || parent?.status === 'error');
    return strays.sort((a, b) => (a.reference.sessionId < b.reference.sessionId ? -1 : 1));
  }

  of({ address, life }: Reference): Member | undefined {
    return this.lives.get(address)?.[life];
  }

  /** An address alone means the child that its parent lists. */
  at(address: Address): Member | undefined {
    const lives = this.lives.get(address);
    return lives?.find((member) => member?.isListed) ?? lives?.find((member) => member && !member.isRetired);
  }

  add(member: Member): void {
    const { address, life } = member.reference;
    const lives = this.lives.get(address) ?? [];
    lives[life] = member;
    this.lives.set(address, lives);
  }

  release(member: Member): void {
    if (!member.isRetired) return;
    this.retired.add(member);
    for (const child of member.children.values()) {
      child.isListed = false;
      this.release(child);
    }
    member.children = new Map();
  }

  /** Forgets the retired children that nothing refers to, whose last snapshot therefore cannot be asked for. */
  sweep(look: () => Mentions): void {
    let mentions: Mentions | undefined;
    for (const member of this.retired) {
      const { reference } = member;
      const isThere = member.isRetired && this.isCurrent(member);
      if (isThere && reference.isKnown && (mentions ??= look()).has(reference)) continue;
      this.retired.delete(member);
      const lives = isThere ? this.lives.get(reference.address) : undefined;
      if (!lives) continue;
      lives[reference.life] = undefined;
      if (!lives.some(Boolean)) this.lives.delete(reference.address);
    }
  }

  isCurrent(member: Member): boolean {
    return !member.logic || this.of(member.reference) === member;
  }

  claimSystemId(member: Member): void {
    const { systemId } = member;
    if (!systemId) return;
    const holder = this.bySystemId.get(systemId);
    // XState's words, which a machine's `onError` may read.
    if (holder && holder !== member) throw new Error(`Actor with system ID '${systemId}' already exists.`);
    this.bySystemId.set(systemId, member);
  }

  freeSystemId(member: Member): void {
    if (member.systemId && this.bySystemId.get(member.systemId) === member)
      this.bySystemId.delete(member.systemId);
  }

  clear(): void {
    this.lives.clear();
    this.retired.clear();
    this.bySystemId.clear();
  }

  /**
   * XState counts its actors up for ever, and a search would never end. So a new child takes the first id and life that
   * nothing in its family could mistake for another's.
   */
  nameChild(
    switchboard: Switchboard,
    parent: Member,
    id: string,
    key: string,
    mentions: Mentions,
  ): Reference {
    const { head } = parent.reference;
    const address = childAddress(parent.reference.address, id);
    for (let life = 0; ; life++) {
      const reference = switchboard.referenceTo(address, life, head);
      if (reference.head !== head)
        throw new RuleError(
          `the address ${address} of a child of ${head} belongs to the actor ${reference.head}`,
        );
      const holder = this.of(reference);
      const givesWay =
        !holder ||
        holder.isRetired ||
        (holder.phase === 'stopped' && parent.children.get(key) === holder) ||
        (holder.isDoomed && this.mayOverlap());
      if (givesWay && !(reference.isKnown && mentions.has(reference))) return reference;
    }
  }

  anonymousId(parent: Address, mentions: Mentions): string {
    for (;;) {
      const id = `x:${mentions.from++}`;
      const runs = this.lives
        .get(childAddress(parent, id))
        ?.some((member) => member && member.phase !== 'stopped');
      if (!runs && !mentions.has(id)) return id;
    }
  }
}
