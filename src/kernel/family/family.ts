import type { AnyEventObject, EventObject } from 'xstate';
import { copyEvent } from '../copy.ts';
import { hashEvent } from '../digest.ts';
import { declaredKind, type EventKind, type Local } from '../executors/chart.ts';
import { Malformed } from '../executors/runtime.ts';
import { copyIfData } from '../feed.ts';
import type { Audience } from '../performer.ts';
import { notData, RuleError } from '../rules/breaches.ts';
import type { ActorView, Address } from '../world.ts';
import { Casting, takesReferences, type Stage } from './casting.ts';
import { Child } from './child.ts';
import type { Head } from './head.ts';
import type { Kin } from './kin.ts';
import { Kinship } from './kinship.ts';
import type { Logic } from './logic.ts';
import { Lone } from './lone.ts';
import { Member } from './member.ts';
import { eachMention, Reference } from './reference.ts';
import { Mentions, Register } from './register.ts';
import { loadChildren, saveChildren, type Birth, type SavedFamily } from './saved.ts';
import { snapshotOf } from './snapshots.ts';
import { Timers } from './timers.ts';
import { newTestimony, type Letter, type Visit } from './visit.ts';

/** A step with more than this many is taken to be endless. */
const MAX_VISITS = 100_000;

/** An actor of the system with its children and theirs: what XState calls a system. All of it moves within one delivery. */
export class Family implements Kin {
  readonly head: Head;
  readonly audience: Audience;
  readonly switchboard: Kin['switchboard'];
  readonly root: Member;
  readonly runtime: Kinship;
  readonly casting: Casting;
  readonly timers: Timers;
  readonly children = new Register(() => (this.isBlind ??= !takesReferences(this.head.spec)));
  readonly system = {
    get: (id: string): Reference | undefined => this.lookUp(id),
    getAll: (): object =>
      Object.fromEntries(
        [...this.children.bySystemId].map(([id, { reference }]) => [id, reference.publish()]),
      ),
  };
  birth: Birth | undefined = undefined;
  /** Of the last delivery: the first, and those that followed within the family. */
  first: Visit | undefined = undefined;
  visits: Visit[] = [];
  visit: Visit | undefined = undefined;
  active: Member;
  fatal: Kin['fatal'] = undefined;
  missed: string | undefined = undefined;
  private isBlind: boolean | undefined = undefined;

  constructor(head: Head, switchboard: Kin['switchboard'] & Stage, audience = head.audience) {
    this.head = head;
    this.audience = audience;
    this.switchboard = switchboard;
    this.casting = new Casting(head.address, switchboard, head.spec.standIns);
    this.timers = new Timers(head);
    this.active = this.root = new Member(this, switchboard.referenceTo(head.address));
    this.root.body = head;
    this.runtime = head.heads ? new Kinship(this, this.root) : new Lone(this);
  }

  get isAlone(): boolean {
    return !this.head.heads || (this.children.isEmpty && !this.head.chart.traits.isParent);
  }

  /** Takes a delivery from outside, and all that follows from it within the family. */
  receive(kind: EventKind, event: EventObject, from: Address): void {
    const { root, head } = this;
    const isStart = kind === head.chart.start;
    this.begin(isStart);
    try {
      if (isStart) this.start(from, event);
      else if (kind.route === undefined) root.receive({ purpose: 'message', from, event, cause: 0 });
      else this.route(kind, event);
      this.children.sweep(() => this.mentions());
    } finally {
      this.visit = undefined;
    }
    const { first, visits } = this;
    head.taken =
      visits.length > 0
        ? [first, ...visits].flatMap((visit) => visit?.transitions ?? [])
        : (first?.transitions ?? []);
  }

  /** Forgets the last delivery. */
  begin(isStart = false): void {
    this.root.recover(isStart ? 'new' : this.head.done ? 'stopped' : 'running');
    this.active = this.root;
    this.first = this.fatal = undefined;
    if (this.visits.length > 0) this.visits = [];
  }

  /** Undefined where there is nothing to keep. */
  save(): SavedFamily | undefined {
    const { birth, children, timers } = this;
    if (children.isEmpty && timers.size === 0 && !birth) return undefined;
    return { children: saveChildren(this), timers: timers.all, birth };
  }

  load(saved: SavedFamily | undefined): void {
    this.begin();
    loadChildren(this, saved?.children ?? []);
    this.timers.restore(saved?.timers ?? []);
    this.birth = saved?.birth;
  }

  find(address: Address): Member | undefined {
    return address === this.head.address ? this.root : this.children.at(address);
  }

  /** The children that run or are done. Those that nobody lists, or whose parent has failed, count as the head's. */
  viewsBelow(parent: Member): ActorView[] {
    const members = [...parent.children.values(), ...(parent === this.root ? this.children.strays : [])];
    return members
      .filter(({ status, isListed }) => status === 'active' || (status === 'done' && isListed))
      .map(({ body }) => body);
  }

  snapshotOf(member: Member, local?: Pick<Local, 'place' | 'context'>): unknown {
    return snapshotOf(member, local ?? member.before ?? member.body, this);
  }

  open(member: Member, letter: Letter): Visit {
    const { head, first, visits } = this;
    const { purpose, from, cause } = letter;
    const { state } = member;
    const testimony = first && head.testimony && newTestimony();
    // The receiver may keep the event and change it later.
    const event = first && (testimony || head.isTraced) ? copyIfData(letter.event) : letter.event;
    const visit: Visit = {
      purpose,
      from,
      event: event as AnyEventObject,
      cause,
      index: first ? visits.length + 1 : 0,
      to: member.reference.address,
      hash: first ? hashEvent(letter.event) : 0,
      stateBefore: state,
      stateAfter: state,
      transitions: none,
      testimony,
    };
    if (!first) return (this.first = visit);
    // Its successor has been reported already, and the stop would read as that one's.
    if (purpose === 'stop' && !this.children.isCurrent(member)) return { ...visit, index: cause };
    if (visits.push(visit) > MAX_VISITS && head.isBounded)
      throw new Malformed(`the messages among ${head.address} and its children never end`);
    return visit;
  }

  relay(sender: Member, to: Member, event: AnyEventObject, purpose: Letter['purpose'] = 'message'): void {
    const from = sender.reference.address;
    if (
      sender.logic?.kind === 'service' &&
      !event.type.startsWith('xstate.') &&
      !to.body.chart.kindOf(event.type)
    ) {
      const declared = to.body.chart.declared.join(', ') || 'nothing';
      throw new RuleError(
        `the stand-in for ${sender.body.machine.id} sends ${event.type}, but its parent declares ${declared}`,
      );
    }
    if (purpose === 'message')
      this.head.testimony?.sent.push({
        from,
        to: to.reference.address,
        event: copyIfData(event) as AnyEventObject,
      });
    to.receive({ purpose, from, event, cause: this.visit?.index ?? 0 });
  }

  share<T>(value: T): T {
    if (typeof value !== 'object' || value === null) return value;
    eachMention([value], publish);
    return copyIfData(value) as T;
  }

  shareEvent<E extends EventObject>(event: E, { reference }: Member): E {
    try {
      const shared = copyEvent(event);
      if (reference !== this.root.reference && !reference.isKnown) eachMention([shared], publish);
      return shared;
    } catch (error) {
      throw notData(error, `an action of ${reference.address}`, 'sends', [`the event ${event.type}`, event]);
    }
  }

  strictly<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      this.fatal = { error };
      throw error;
    }
  }

  makeChild(reference: Reference, logic: Logic): Member {
    const member = new Member(this, reference, logic);
    member.body = new Child(this, member, logic);
    return member;
  }

  mentions(): Mentions {
    return new Mentions(() => [
      [undefined, this.timers.all.map(({ to, event }) => [to, event])],
      ...[this.root, ...this.children.members.filter((member) => !member.isRetired)].map(
        ({ reference, body, result, mailbox }) =>
          [reference, [body.context, result, ...mailbox.map(({ event }) => event)]] as const,
      ),
    ]);
  }

  private start(from: Address, given: EventObject): void {
    const { head, root, birth } = this;
    const input = birth?.recovered
      ? birth.recovered.input
      : birth || !head.spec.recover
        ? head.spec.input
        : undefined;
    const event =
      input === undefined || !head.chart.traits.isPlain ? given : { ...given, input: copyIfData(input) };
    this.birth = undefined;
    const respawn = (): void => {
      // The references that it showed while it was down would keep their ids from the real children.
      head.context = {};
      head.adopt(head.chart.initialContext(this.runtime.origin(input)));
    };
    root.create({ purpose: 'start', from, event, cause: 0 }, birth?.spawns ? respawn : undefined);
    root.start();
  }

  private route({ type, route }: EventKind, event: EventObject): void {
    const { from = '', to = '', timer: name } = route ?? {};
    const timer = name === undefined ? undefined : this.timers.take(name);
    const member =
      timer && timer.owner !== this.root.reference ? this.children.of(timer.owner) : this.find(to);
    const letter: Letter = { purpose: timer ? 'timer' : 'message', from, event, cause: 0 };
    if (!member) {
      if (!this.switchboard.knows(to))
        this.head.breaches.report('noTarget', { name: from, kind: to }, () => `sends ${type} to ${to}`);
      return;
    }
    if (!timer && member.logic?.kind === 'machine') declaredKind(member.body.chart, from, to, type);
    if (!timer?.to) return member.receive(letter);
    this.visit = this.open(member, letter);
    this.active = member;
    (member.body.runtime as Kinship).sendNow(timer.to, event);
  }

  /** A system id of the family's, or else an address. */
  private lookUp(id: string): Reference | undefined {
    const member = this.head.heads ? (this.children.bySystemId.get(id) ?? this.find(id)) : undefined;
    if (member) return member.reference.publish();
    const found = this.switchboard.lookUp(id);
    if (!found) this.missed = id;
    return found;
  }
}

const none: readonly string[] = [];

function publish(mention: string | Reference): void {
  if (mention instanceof Reference) mention.publish();
}
