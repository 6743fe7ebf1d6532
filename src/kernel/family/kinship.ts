/** What a member's actions can do to other actors: message, start and stop them. */
import type { AnyEventObject, EventObject, MachineContext } from 'xstate';
import type { TimerOptions } from '../effects.ts';
import { START } from '../executors/calls.ts';
import {
  Malformed,
  type Dispatch,
  type Origin,
  type Runtime,
  type SpawnOptions,
} from '../executors/runtime.ts';
import { RuleError } from '../rules/breaches.ts';
import { preview } from '../values.ts';
import type { Address } from '../world.ts';
import type { Kin } from './kin.ts';
import type { Member } from './member.ts';
import type { Reference } from './reference.ts';
import type { Mentions } from './register.ts';
import { Targets, type Target } from './targets.ts';

/** Each generation takes some of JavaScript's stack. */
const MAX_GENERATIONS = 200;

export class Kinship implements Runtime {
  readonly self: Reference;
  readonly system: object;
  private readonly family: Kin;
  private readonly member: Member;
  private readonly targets: Targets;
  /** Kept for as long as one `assign` spawns. */
  private spawning: { readonly context: unknown; readonly mentions: Mentions } | undefined;

  constructor(family: Kin, member: Member) {
    this.family = family;
    this.member = member;
    this.targets = new Targets(family, member);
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
    const target = this.targets.of(to, given, dispatch?.invoking);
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
    this.dispatch(this.targets.of(to, event), this.family.shareEvent(event, this.member));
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
    this.targets.welcome(child);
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
    const child =
      typeof target === 'string' ? member.children.get(target) : target && this.targets.of(target);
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
