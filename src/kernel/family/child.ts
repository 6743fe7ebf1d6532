import type { EventObject } from 'xstate';
import type { TimerOptions } from '../effects.ts';
import type { Host } from '../executors/calls.ts';
import { declaredKind } from '../executors/chart.ts';
import type { Rulings } from '../executors/clauses.ts';
import { Performer } from '../performer.ts';
import { RuleError } from '../rules/breaches.ts';
import type { ActorView, Address, World } from '../world.ts';
import type { Head } from './head.ts';
import type { Kin } from './kin.ts';
import { Kinship } from './kinship.ts';
import type { Logic } from './logic.ts';
import type { Member } from './member.ts';

/** An invoked or spawned actor. Its recipes share the clock, the chance, the feed and the metrics of its family's head. */
export class Child extends Performer implements Host {
  readonly address: Address;
  readonly host: string;
  readonly up = true;
  readonly runtime: Kinship;
  private readonly family: Kin & { viewsBelow(member: Member): ActorView[] };
  private readonly member: Member;
  private readonly head: Head;

  constructor(family: Child['family'], member: Member, { chart, execute }: Logic) {
    super(family.audience, chart, execute);
    this.family = family;
    this.member = member;
    this.head = family.head;
    this.address = member.reference.address;
    this.host = family.head.host;
    this.runtime = new Kinship(family, member);
  }

  get children(): ActorView[] {
    return this.family.viewsBelow(this.member);
  }

  get isTraced(): boolean {
    return this.head.isTraced;
  }

  get isBounded(): boolean {
    return this.head.isBounded;
  }

  get rulings(): Rulings | undefined {
    return this.head.rulings;
  }

  get self(): Address {
    return this.address;
  }

  get sender(): Address {
    return this.head.sender;
  }

  get now(): number {
    return this.head.now;
  }

  get elapsed(): number {
    return this.head.elapsed;
  }

  get stopwatch(): number {
    return this.head.stopwatch;
  }

  get world(): World {
    return this.family.strictly(() => this.head.world);
  }

  send(to: Address, given: EventObject): void {
    const event = this.family.shareEvent(given, this.member);
    this.runtime.outward(() => this.head.sendAs(this.address, to, event));
  }

  after(delayMicros: number, given: EventObject, options?: TimerOptions): void {
    const { family, member } = this;
    const event = family.shareEvent(given, member);
    if (member.logic?.kind === 'machine')
      family.strictly(() => declaredKind(this.chart, this.address, this.address, given.type));
    this.runtime.later(() => this.runtime.setTimer(delayMicros, event, options));
  }

  cancel(name: string): void {
    this.runtime.cancel(name);
  }

  forward(packet: number, delayMicros: number): void {
    this.runtime.outward(() => this.head.forward(packet, delayMicros));
  }

  halt(): void {
    this.head.halt();
  }

  choose(count: number): number {
    return this.family.strictly(() => this.head.choose(count));
  }

  weighted(weights: readonly number[]): number {
    return this.family.strictly(() => this.head.weighted(weights));
  }

  fraction(): number {
    return this.head.fraction();
  }

  exponential(mean: number): number {
    return this.head.exponential(mean);
  }

  read(): unknown {
    const item = this.family.strictly(() => this.head.read());
    this.watch?.fed(item);
    return item;
  }

  note(note: EventObject): void {
    this.family.strictly(() => this.head.noteAs(this.address, note));
  }

  count(metric: string, amount?: number): void {
    this.family.strictly(() => this.head.count(metric, amount));
  }

  observe(metric: string, value: number): void {
    this.family.strictly(() => this.head.observe(metric, value));
  }

  level(metric: string): never {
    throw new RuleError(
      `${this.address} sets the level ${metric}, but only an actor of the system has levels; have its parent set it`,
    );
  }
}
