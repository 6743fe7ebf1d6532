import type { AnyStateMachine, EventObject } from 'xstate';
import type { Local, RegionOrder } from '../executors/chart.ts';
import type { ExecutorName } from '../executors/compile.ts';
import { RuleError } from '../rules/breaches.ts';
import type { Address } from '../world.ts';
import { machinesOf, type Stage } from './casting.ts';
import type { Family } from './family.ts';
import type { Head } from './head.ts';
import type { Kinship } from './kinship.ts';
import type { Logic } from './logic.ts';
import { childAddress, Reference, type Switchboard } from './reference.ts';

type Resident = Head & { readonly index: number; readonly household: Family };

/** A family, and where its head stands. */
export interface Shown {
  readonly household: Family;
  readonly local?: Pick<Local, 'place' | 'context'>;
}

/** What the families of one run share: its actors by address, and the references to them and their children. */
export class Directory<A extends Resident = Resident> implements Switchboard, Stage {
  readonly actors: A[] = [];
  readonly executor: ExecutorName;
  readonly order: RegionOrder | undefined;
  readonly saved = new Map<string, Logic>();
  /** The index of the actor whose code is running, or -1 for a property's. */
  busy = -1;
  /** Where a search keeps the state that properties are being shown. */
  shown: ((index: number) => Shown) | undefined = undefined;
  /** How many machines and reducers children have run. */
  logics = 0;
  private readonly byAddress = new Map<Address, A>();
  private readonly references = new Map<Address, Reference[]>();
  private known: readonly AnyStateMachine[] | undefined = undefined;
  /** Those of the system's actors, which plain machines look up for each message. */
  private readonly own = new Map<Address, Reference>();
  private readonly born = new Set<Address>();
  private readonly numbers = new WeakMap<object, number>();

  constructor(executor: ExecutorName, order: RegionOrder | undefined) {
    this.executor = executor;
    this.order = order;
  }

  add(actor: A): void {
    this.actors.push(actor);
    this.byAddress.set(actor.address, actor);
    this.own.set(actor.address, this.referenceTo(actor.address));
  }

  /** For a child's address, the actor that it descends from. */
  find(address: Address): A | undefined {
    return this.byAddress.get(address) ?? this.ancestorOf(address);
  }

  lookUp(address: Address): Reference | undefined {
    return this.own.get(address) ?? (this.find(address) && this.referenceTo(address));
  }

  /** Every machine that an actor or a child is known to be able to run. */
  get machines(): readonly AnyStateMachine[] {
    return (this.known ??= [...new Set(this.actors.flatMap(({ spec }) => [...machinesOf(spec)]))]);
  }

  get isJudging(): boolean {
    return this.busy < 0;
  }

  /** Whether a child has ever had the address, in any branch of this run. */
  knows(address: Address): boolean {
    return this.born.has(address);
  }

  numberOf(logic: object): number {
    const number = this.numbers.get(logic) ?? this.logics++;
    this.numbers.set(logic, number);
    return number;
  }

  /** `head` is given for a child that is about to be made. */
  referenceTo(address: Address, life = 0, head?: Address): Reference {
    if (head !== undefined) this.born.add(address);
    let lives = this.references.get(address);
    if (!lives) this.references.set(address, (lives = []));
    return (lives[life] ??= new Reference(
      this,
      this.find(address)?.address ?? head ?? address,
      address,
      life,
    ));
  }

  send(to: Reference, event: EventObject): void {
    const sender = this.actors[this.busy];
    if (!sender)
      throw new RuleError(`only an actor can send to ${to.address}; from outside, use a "send" fault`);
    (sender.household.active.body.runtime as Kinship).sendNow(to, event);
  }

  snapshotOf(reference: Reference): unknown {
    const { household, local } = this.familyOf(reference);
    if (reference.address === reference.head) return household.snapshotOf(household.root, local);
    const member = household.children.of(reference);
    if (member) return household.snapshotOf(member);
    throw new RuleError(
      `${reference.address} has gone, and no context of its family kept a reference to read it by`,
    );
  }

  parentOf(reference: Reference): Reference | undefined {
    return this.familyOf(reference).household.children.of(reference)?.parent?.reference;
  }

  systemOf(reference: Reference): object {
    return this.familyOf(reference).household.system;
  }

  private familyOf({ head, address }: Reference): Shown {
    const [owner, reader] = [this.byAddress.get(head), this.actors[this.busy]];
    if (!owner) throw new RuleError(`there is no actor ${JSON.stringify(address)}`);
    if (reader && reader !== owner && !reader.spec.oracle) {
      throw new RuleError(
        `${reader.address} reads the state of ${address}, which is not among its children; ask for it in a message`,
      );
    }
    return (!reader && this.shown?.(owner.index)) || owner;
  }

  private ancestorOf(address: Address): A | undefined {
    if (typeof address !== 'string') return undefined;
    const spawned = this.references.get(address)?.[0];
    if (spawned) return this.byAddress.get(spawned.head);
    for (let end = address.lastIndexOf('/'); end > 0; end = address.lastIndexOf('/', end - 1)) {
      const actor = this.byAddress.get(address.slice(0, end));
      if (!actor?.chart.traits.isParent) continue;
      const isBelow = (id: unknown): boolean =>
        `${address}/`.startsWith(`${childAddress(actor.address, String(id))}/`);
      if (actor.chart.traits.childIds?.some(isBelow) ?? true) return actor;
    }
    return undefined;
  }
}
