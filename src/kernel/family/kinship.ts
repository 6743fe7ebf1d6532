/** What a member's actions can do to other actors: find, message, start and stop them. */
import type { AnyEventObject, EventObject, MachineContext } from 'xstate';
import { InputError } from '../../errors.ts';
import type { TimerOptions } from '../effects.ts';
import { START } from '../executors/calls.ts';
import {
  Malformed,
  Unreachable,
  type Dispatch,
  type Origin,
  type Runtime,
  type SpawnOptions,
} from '../executors/runtime.ts';
import type { Audience } from '../performer.ts';
import { RuleError } from '../rules/breaches.ts';
import { preview } from '../values.ts';
import type { Address } from '../world.ts';
import type { Casting } from './casting.ts';
import type { Head } from './head.ts';
import type { Logic } from './logic.ts';
import type { Household, Member } from './member.ts';
import { Reference, type Switchboard } from './reference.ts';
import type { Mentions, Register } from './register.ts';
import type { Jury } from './snapshots.ts';
import type { Timers } from './timers.ts';

/** Each generation takes some of JavaScript's stack. */
const MAX_GENERATIONS = 200;

interface Exchange extends Switchboard, Jury {
  lookUp(address: Address): Reference | undefined;
  knows(address: Address): boolean;
}

export interface Kin extends Household {
  readonly head: Head;
  readonly audience: Audience;
  readonly root: Member;
  readonly system: object;
  readonly children: Register;
  readonly timers: Timers;
  readonly casting: Casting;
  readonly switchboard: Exchange;
  /** What `system.get` last failed to find. */
  missed: string | undefined;
  /** For work of the kernel's, whose errors end the run. */
  strictly<T>(work: () => T): T;
  shareEvent<E extends EventObject>(event: E, from: Member): E;
  mentions(): Mentions;
  makeChild(reference: Reference, logic: Logic): Member;
  find(address: Address): Member | undefined;
}

/** A member, the address of an actor of another family, or a child that is about to be invoked or has gone. */
type Target = Member | Address | { awaited?: Member };

export class Kinship implements Runtime {
  readonly self: Reference;
  readonly system: object;
  private readonly family: Kin;
  private readonly member: Member;
  private awaited: Map<string, { awaited?: Member }> | undefined;
  /** Kept for as long as one `assign` spawns. */
  private spawning: { readonly context: unknown; readonly mentions: Mentions } | undefined;

  constructor(family: Kin, member: Member) {
    this.family = family;
    this.member = member;
    this.self = member.reference;
    this.system = family.system;
  }

  execute(work: () => void): void {
    this.member.execute(work);
  }

  later(work: () => void): void {
    this.member.execute(() => this.member.defer(work));
  }

  /** As `later`, for work of the kernel's. */
  outward(work: () => void): void {
    this.later(() => this.family.strictly(work));
  }

  aim(): void {
    this.family.missed = undefined;
  }

  send(to: unknown, given: EventObject, dispatch?: Dispatch): void {
    const { member, family } = this;
    const target = this.targetOf(to, given, dispatch?.invoking);
    if (member.actsAtOnce) return this.dispatch(target, given, dispatch);
    const event = family.shareEvent(given, member);
    this.later(() => this.dispatch(target, event, dispatch));
  }

  reply(to: Address, event: EventObject): void {
    const { family } = this;
    this.send(family.find(to)?.reference ?? family.switchboard.referenceTo(to), event);
  }

  raise(event: EventObject, delayMillis: number, name: string | undefined): void {
    this.send(this.self, event, { delayMillis, name, invoking: undefined });
  }

  /** For `send` on a reference, and a delayed message that is due. */
  sendNow(to: Reference, event: EventObject): void {
    if (typeof event?.type !== 'string')
      throw new Malformed(`${preview(event)} is sent for an event, which needs a type`);
    this.dispatch(this.targetOf(to, event), this.family.shareEvent(event, this.member));
  }

  cancel(name: string): void {
    if (this.member.actsAtOnce) this.clear(name);
    else this.later(() => this.clear(name));
  }

  setTimer(delayMicros: number, event: EventObject, options?: TimerOptions, to?: Reference): void {
    const { family, member, self } = this;
    if (family.children.isCurrent(member))
      family.strictly(() => family.timers.set({ owner: self, to, event }, delayMicros, options));
  }

  emit(given: EventObject): void {
    const event = this.family.shareEvent(given, this.member);
    this.outward(() => this.family.head.noteAs(this.self.address, event));
  }

  finish(output: unknown): void {
    if (this.member.logic) this.member.result = this.family.share(output);
  }

  spawnerFor(context: MachineContext, event: EventObject): Origin['spawn'] {
    return (src, options = {}) => {
      const { input } = options;
      const isComputed = typeof src === 'string' && typeof input === 'function';
      return this.spawn(
        src,
        isComputed ? { ...options, input: input({ context, event, self: this.self }) as unknown } : options,
        'assign',
      );
    };
  }

  spawn(src: unknown, options: SpawnOptions, by: 'assign' | 'action' = 'action'): Reference {
    const { family, member, self } = this;
    const id = options.id === undefined ? undefined : String(options.id);
    if (self.address.length - self.head.length > MAX_GENERATIONS && generationOf(member) >= MAX_GENERATIONS)
      throw new RuleError(`the children of ${self.head} are nested over ${MAX_GENERATIONS} deep`);
    const logic = family.casting.logicFor(member.body.chart, src, id);
    const mentions = this.mentions(by);
    const own = id ?? family.children.anonymousId(self.address, mentions);
    const key = by === 'action' ? String(id) : own;
    const reference = family.children.nameChild(family.switchboard, member, own, key, mentions);
    const child = family.makeChild(reference, logic);
    child.parent = member;
    child.systemId = options.systemId;
    child.reportsSnapshots = options.syncSnapshot ?? false;
    family.children.claimSystemId(child);
    family.children.add(child);
    member.list(key, child);
    const input = family.share(options.input);
    const event = input === undefined ? { type: START } : { type: START, input };
    const letter = { purpose: 'start', from: self.address, event, cause: family.visit?.index ?? 0 } as const;
    child.create(letter, () => child.body.adopt(logic.context(child.body.runtime.origin(input))));
    const waiting = this.awaited?.get(reference.id);
    if (waiting && this.awaited?.delete(reference.id)) waiting.awaited = child;
    if (by === 'action') this.later(() => child.start());
    else member.defer(() => child.start());
    return by === 'action' ? reference : reference.publish();
  }

  origin(input: unknown): Origin {
    const spawn = (src: unknown, options: SpawnOptions = {}): Reference => this.spawn(src, options, 'assign');
    return { input, self: this.self, spawn };
  }

  stop(target: unknown): void {
    const { member } = this;
    const child = typeof target === 'string' ? member.children.get(target) : target && this.targetOf(target);
    if (typeof child === 'string')
      throw new Error(`${this.self.address} cannot stop ${child}, which is not its child`);
    if (child && 'reference' in (child as Member)) member.stopChild(child as Member);
  }

  private clear(name: string): void {
    if (this.family.children.isCurrent(this.member)) this.family.timers.cancel(this.self, name);
  }

  private mentions(by: 'assign' | 'action'): Mentions {
    const { context } = this.member.body;
    if (by === 'action') return this.family.mentions();
    if (this.spawning?.context !== context) this.spawning = { context, mentions: this.family.mentions() };
    return this.spawning.mentions;
  }

  private targetOf(to: unknown, event?: EventObject, invoking?: readonly string[]): Target {
    const { family, member, self } = this;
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
    return this.targetOf(family.switchboard.referenceTo(address, Number(life)));
  }

  /** XState sends to the machine itself what has no target. */
  private forNobody({ type }: EventObject): Member {
    const { family, member } = this;
    const { missed } = family;
    const { address } = this.self;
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

  private dispatch(target: Target, given: AnyEventObject, dispatch?: Dispatch): void {
    const { family, member } = this;
    const to = typeof target === 'string' || 'reference' in target ? target : target.awaited;
    if (typeof dispatch?.delayMillis === 'number')
      return this.delay(to, given, dispatch.delayMillis, dispatch.name);
    if (to === undefined) return;
    const actorId = this.self.id;
    const event =
      given.type === 'xstate.error'
        ? { type: `xstate.error.actor.${actorId}`, error: given.data, actorId }
        : given;
    if (member.actsAtOnce) family.head.send(typeof to === 'string' ? to : this.self.address, event);
    else if (typeof to === 'string') family.strictly(() => family.head.sendAs(this.self.address, to, event));
    else family.relay(member, to, event);
  }

  private delay(
    to: Member | Address | undefined,
    event: EventObject,
    millis: number,
    name: string | undefined,
  ): void {
    const { family, member } = this;
    // It would come to nothing, but still replaces the timer that has its id.
    if (to === undefined) return name === undefined ? undefined : this.clear(name);
    const options = name === undefined ? undefined : { name };
    const micros = microsOf(millis);
    const isPlain =
      to === member && !member.logic && (family.children.isEmpty || Object.keys(event).length === 1);
    if (isPlain) return family.head.after(micros, event, options);
    const target = typeof to === 'string' ? family.switchboard.referenceTo(to) : to.reference;
    this.setTimer(micros, event, options, to === member ? undefined : target.publish());
  }
}

/** XState's clock takes a delay below 0 for none. */
export const microsOf = (millis: number): number => Math.max(0, millis) * 1000;

function generationOf({ parent }: Member): number {
  return parent ? 1 + generationOf(parent) : 0;
}
