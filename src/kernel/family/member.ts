/** The life of one actor in a family, as XState's own `Actor` has it: a mailbox, effects put off, a start and an end. */
import type { AnyEventObject, MachineContext } from 'xstate';
import { InputError } from '../../errors.ts';
import { START, type Host } from '../executors/calls.ts';
import type { ChartState } from '../executors/chart.ts';
import { Failure, Malformed, Unreachable } from '../executors/runtime.ts';
import type { Performer } from '../performer.ts';
import { refusal } from '../rules/breaches.ts';
import type { Logic } from './logic.ts';
import type { Reference } from './reference.ts';
import type { Status } from './snapshot.ts';
import type { Letter, Visit } from './visit.ts';

/** What a member needs of its family. */
export interface Household {
  /** Whether the head can act at once, since it has no child to keep in order with. */
  readonly isAlone: boolean;
  visit: Visit | undefined;
  active: Member;
  /** What has been thrown that ends the run, and that no `onError` may take. */
  fatal: { readonly error: unknown } | undefined;
  open(member: Member, letter: Letter): Visit;
  relay(from: Member, to: Member, event: AnyEventObject, purpose?: 'stop'): void;
  /** Gives a value that may leave its member. */
  share<T>(value: T): T;
  snapshotOf(member: Member): unknown;
  readonly children: Registry;
  readonly timers: { cancelAll(owner: Reference): void };
}

export interface Registry {
  add(member: Member): void;
  /** For a child that has ended, or that its parent no longer lists. */
  release(member: Member): void;
  /** False once a successor has its reference, and with that the names of its timers. */
  isCurrent(member: Member): boolean;
  claimSystemId(member: Member): void;
  freeSystemId(member: Member): void;
}

/** Where a member stood before the macrostep in hand. */
interface Before {
  readonly place: ChartState;
  readonly context: MachineContext;
  children: Map<string, Member> | undefined;
}

const STOP = { type: 'xstate.stop' };

export class Member {
  readonly reference: Reference;
  /** Both are missing for the head. A parent may also have gone, and left this one running. */
  readonly logic: Logic | undefined;
  parent: Member | undefined = undefined;
  body!: Performer & Host;
  /** By id. XState lists an anonymous `spawnChild` under "undefined". */
  children = new Map<string, Member>();
  isListed = false;
  systemId: string | undefined = undefined;
  reportsSnapshots = false;
  phase: 'new' | 'running' | 'stopped' = 'new';
  status: Status = 'active';
  /** Its output or its error. */
  result: unknown = undefined;
  /** Whether it or an ancestor is to be stopped when this macrostep ends. */
  isDoomed = false;
  before: Before | undefined = undefined;
  /** The first is the one in hand. */
  readonly mailbox: Letter[] = [];
  private readonly family: Household;
  private deferred: (() => void)[] = [];
  /** The children that it has made and not started yet. */
  private readonly unstarted = new Set<Member>();
  private isBusy = false;
  private birth: Visit | undefined = undefined;

  constructor(family: Household, reference: Reference, logic?: Logic) {
    this.family = family;
    this.reference = reference;
    this.logic = logic;
  }

  get state(): string {
    if (this.status === 'error') return 'failed';
    return this.status === 'stopped' ? 'stopped' : this.body.state;
  }

  /** It has ended and no parent lists it, so only a reference can keep it. */
  get isRetired(): boolean {
    return this.phase === 'stopped' && !this.isListed && !!this.logic;
  }

  get actsAtOnce(): boolean {
    return !this.logic && this.family.isAlone && this.deferred.length === 0;
  }

  /** Drops what a step that threw has left. */
  recover(phase: Member['phase']): void {
    this.phase = phase;
    this.status = this.body.done ? 'done' : 'active';
    this.isBusy = false;
    this.before = undefined;
    if (this.unstarted.size > 0) this.unstarted.clear();
    if (this.mailbox.length > 0) this.mailbox.length = 0;
    if (this.deferred.length > 0) this.deferred = [];
  }

  execute(work: () => void): void {
    if (this.phase === 'running' || this.actsAtOnce) work();
    else this.deferred.push(work);
  }

  defer(work: () => void): void {
    if (this.actsAtOnce) work();
    else this.deferred.push(work);
  }

  /** Takes its first macrostep, whose effects wait for `start`. */
  create(letter: Letter, prepare?: () => void): void {
    const { family } = this;
    const { visit, active } = family;
    this.parent?.unstarted.add(this);
    this.mailbox.push(letter);
    this.birth = this.attempt(letter, prepare);
    this.mailbox.shift();
    if (this.status !== 'active') family.children.freeSystemId(this);
    family.visit = visit;
    family.active = active;
  }

  start(): void {
    if (this.phase !== 'new') return;
    const { family } = this;
    const { visit, active } = family;
    family.children.claimSystemId(this);
    this.clearTimers();
    family.visit = this.birth;
    family.active = this;
    this.parent?.unstarted.delete(this);
    this.phase = 'running';
    this.isBusy = true;
    if (this.status === 'error') this.deferred = [];
    if (this.status === 'active')
      this.guarded(() =>
        [...this.children.values()].forEach((child) => child.status === 'active' && child.start()),
      );
    this.update();
    family.visit = visit;
    family.active = active;
    this.drain();
  }

  receive(letter: Letter): void {
    if (this.phase === 'stopped') return;
    this.mailbox.push(letter);
    if (this.phase === 'running' && !this.isBusy) this.drain();
  }

  list(id: string, child: Member): void {
    const replaced = this.changing().get(id);
    this.children.set(id, child);
    child.isListed = true;
    if (replaced) this.disown(replaced);
    // The snapshot from before this macrostep must not show the newcomer in place of one that has ended.
    const former = this.before?.children?.get(id);
    if (former?.phase === 'stopped' && former.reference === child.reference)
      this.before?.children?.delete(id);
  }

  stopChild(child: Member): void {
    const { id } = child.reference;
    const listed = this.children.get(id);
    if (listed) {
      this.changing().delete(id);
      this.disown(listed);
    }
    const isOwn = child.parent === this;
    if (isOwn) child.doom();
    const stop = (): void => {
      if (!isOwn)
        throw new Error(
          `${this.reference.address} cannot stop ${child.reference.address}, which is not its child`,
        );
      child.stop();
    };
    this.execute(() => {
      child.eachBelow((member) => this.family.children.freeSystemId(member));
      if (child.phase === 'running') this.defer(stop);
      else stop();
    });
  }

  private disown(child: Member): void {
    child.isListed = false;
    this.family.children.release(child);
  }

  private changing(): Map<string, Member> {
    if (this.before) this.before.children ??= new Map(this.children);
    return this.children;
  }

  private eachBelow(visit: (member: Member) => void): void {
    for (const child of this.children.values()) child.eachBelow(visit);
    visit(this);
  }

  private doom(): void {
    this.isDoomed = true;
    if (this.phase !== 'stopped') for (const child of this.children.values()) child.doom();
  }

  private reprieve(): void {
    this.isListed = true;
    this.isDoomed = false;
    this.family.children.add(this);
    for (const child of this.children.values()) child.reprieve();
  }

  private stop(): void {
    if (this.phase === 'new') this.cancel();
    if (this.phase !== 'running' || !this.parent) return;
    this.mailbox.length = this.isBusy ? Math.min(1, this.mailbox.length) : 0;
    this.family.relay(this.parent, this, STOP, 'stop');
  }

  private drain(): void {
    const { family, mailbox } = this;
    const { visit, active } = family;
    this.isBusy = true;
    for (let letter = mailbox[0]; letter !== undefined; letter = mailbox[0]) {
      const visit = this.attempt(letter);
      // A callback's event is no snapshot of it.
      this.update(letter.event.type !== 'service.event');
      if (letter.purpose === 'stop' && this.status === 'active') {
        this.cancel();
        visit.stateAfter = this.state;
      }
      mailbox.shift();
    }
    this.isBusy = false;
    family.visit = visit;
    family.active = active;
  }

  /** One macrostep. */
  private attempt(letter: Letter, prepare?: () => void): Visit {
    const { body, family } = this;
    const { purpose, event } = letter;
    const visit = (family.visit = family.open(this, letter));
    family.active = this;
    this.before = { place: body.place, context: body.context, children: undefined };
    try {
      prepare?.();
      // XState hands a reducer even this event, and reports the snapshot.
      if (purpose === 'stop' && this.logic?.kind !== 'reducer') this.status = 'stopped';
      else {
        body.run(event.type === START ? body.chart.start : body.chart.anyKindOf(event.type), event);
        visit.transitions = body.taken;
        if (body.done) this.status = 'done';
      }
      if (this.status !== 'active') this.stopChildren();
    } catch (error) {
      this.fail(error);
      if (error instanceof Failure) this.stopChildren();
      else this.undo(this.before);
    }
    this.before = undefined;
    visit.stateAfter = this.state;
    return visit;
  }

  private stopChildren(): void {
    for (const child of [...this.children.values()]) this.stopChild(child);
  }

  /** As in XState, a macrostep that throws has no effect, and the children from before it run on. */
  private undo({ place, context, children = this.children }: Before): void {
    const { body } = this;
    const kept = new Set(children.values());
    const made = [...this.children.values()].filter((child) => !kept.has(child));
    this.deferred = [];
    this.children = new Map(children);
    for (const child of kept) child.reprieve();
    for (const child of made) this.disown(child);
    body.place = place;
    // One executor has changed it in place by now.
    body.context = body.chart.traits.hasRecipes ? {} : context;
  }

  private fail(error: unknown): void {
    const { family } = this;
    const isOurs = error instanceof InputError || error instanceof Malformed || family.fatal?.error === error;
    if (isOurs || !this.logic) {
      family.fatal = { error };
      throw error;
    }
    if (error instanceof TypeError || error instanceof ReferenceError || error instanceof Unreachable)
      this.expose(error);
    this.status = 'error';
    this.result = family.share(error instanceof Failure ? error.error : error);
  }

  /** Such an error is seldom meant, and an `onError` would take it in silence. */
  private expose(error: Error): void {
    const { body, logic } = this;
    const deed = `threw ${String(error).replace(/\.$/, '')}`;
    if (logic?.replaces !== undefined)
      throw refusal('brokenStandIn', `the stand-in for ${logic.replaces}`, deed);
    body.breaches.report('brokenChild', { name: body.address, kind: body.machine.id }, () => deed);
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.deferred = [];
      this.fail(error);
    }
  }

  /** Runs what was put off, and tells the parent how it stands. */
  private update(hasMoved = true): void {
    // The list grows as it is worked off, and a failure replaces it.
    for (let at = 0; at < this.deferred.length; at++) this.guarded(this.deferred[at] as () => void);
    if (this.deferred.length > 0) this.deferred = [];
    const { family, parent, status, result } = this;
    if (status !== 'active') this.end();
    if (!parent || status === 'stopped') return;
    const actorId = this.reference.id;
    if (status === 'done')
      family.relay(this, parent, { type: `xstate.done.actor.${actorId}`, output: result, actorId });
    else if (status === 'error')
      family.relay(this, parent, { type: `xstate.error.actor.${actorId}`, error: result, actorId });
    else if (this.reportsSnapshots && hasMoved)
      family.relay(this, parent, { type: `xstate.snapshot.${actorId}`, snapshot: family.snapshotOf(this) });
  }

  private cancel(): void {
    this.status = 'stopped';
    this.end();
  }

  private end(): void {
    this.phase = 'stopped';
    this.mailbox.length = 0;
    this.parent?.unstarted.delete(this);
    for (const child of this.unstarted) child.cancel();
    this.family.children.freeSystemId(this);
    this.clearTimers();
    this.family.children.release(this);
  }

  private clearTimers(): void {
    if (this.family.children.isCurrent(this)) this.family.timers.cancelAll(this.reference);
  }
}
