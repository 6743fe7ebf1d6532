import type { AnyStateMachine, MachineContext, StateValue } from 'xstate';
import { isIn } from '../../kernel/executors/chart.ts';
import type { Shown } from '../../kernel/family/directory.ts';
import { Family } from '../../kernel/family/family.ts';
import {
  requireState,
  requireTag,
  World,
  type ActorView,
  type Address,
  type Message,
  type Note,
} from '../../kernel/world.ts';
import type { Host } from './host-state.ts';
import type { LocalState, Member } from './member.ts';
import type { Recording } from './recording.ts';
import type { Space } from './space.ts';
import { Vector } from './table.ts';

class StoredActor implements ActorView, Shown {
  readonly address: Address;
  readonly host: string;
  readonly machine: AnyStateMachine;
  private readonly world: StoredWorld;
  private readonly owner: Host;
  private readonly place: number;
  private readonly makeFamily: () => Family;
  private family: Family | undefined;
  private loaded: LocalState | undefined;

  constructor(world: StoredWorld, owner: Host, member: Member, { audit, roster }: Recording) {
    this.address = member.actor.address;
    this.host = owner.name;
    this.machine = member.actor.machine;
    this.world = world;
    this.owner = owner;
    this.place = owner.members.indexOf(member);
    this.makeFamily = () => new Family(member.actor, roster.directory, { world, audit });
  }

  get up(): boolean {
    return this.local.place.snapshot !== undefined;
  }

  get done(): boolean {
    return this.local.place.done;
  }

  get state(): string {
    return this.local.place.label;
  }

  get context(): MachineContext {
    return this.local.context;
  }

  matches(state: StateValue): boolean {
    return isIn(this.local.place, state) || requireState(this.world, this, state);
  }

  hasTag(tag: string): boolean {
    return this.local.place.snapshot?.hasTag(tag) || requireTag(this.world, this, tag);
  }

  get children(): ActorView[] {
    if (!this.local.kin) return [];
    const { household } = this;
    return household.viewsBelow(household.root);
  }

  /** One that never runs, and only shows the stored children. */
  get household(): Family {
    const { local } = this;
    const family = (this.family ??= this.makeFamily());
    if (this.loaded !== local) family.load(local.kin);
    this.loaded = local;
    return family;
  }

  get local(): LocalState {
    const { states, index } = this.owner;
    return states.at(this.world.vector.at(index)).locals[this.place] as LocalState;
  }
}

/** Shows properties a state of the search, decoding only what they look at. */
export class StoredWorld extends World {
  vector = new Vector();
  /** Set by each look at `notes`. What never looks gives one answer for a state, however it was reached. */
  notesSeen = false;
  inFlightSeen = false;
  nowSeen = false;
  protected readonly parents: readonly ActorView[];
  private readonly views: readonly StoredActor[];
  private readonly shown: (index: number) => Shown;
  private readonly space: Space;
  private noted: readonly Note[] = [];
  private messages: Message[] | undefined;

  constructor(space: Space) {
    super();
    const { members, all, recording } = space.hosts;
    this.space = space;
    this.views = members.map(
      (member) => new StoredActor(this, all[member.actor.hostIndex] as Host, member, recording),
    );
    this.parents = recording.roster.parents.map(({ index }) => this.views[index] as StoredActor);
    this.shown = (index) => this.views[index] as StoredActor;
  }

  show(vector: Vector, notes: readonly Note[]): this {
    this.space.hosts.recording.roster.directory.shown = this.shown;
    this.vector = vector;
    this.noted = notes;
    this.messages = undefined;
    return this;
  }

  get actors(): readonly ActorView[] {
    return this.views.slice();
  }

  get machines(): readonly AnyStateMachine[] {
    return this.space.hosts.recording.roster.directory.machines;
  }

  get now(): number {
    this.nowSeen = true;
    return 0;
  }

  get notes(): readonly Note[] {
    this.notesSeen = true;
    return this.noted.slice();
  }

  get inFlight(): readonly Message[] {
    this.inFlightSeen = true;
    if (this.messages) return this.messages.slice();
    const { space, vector } = this;
    const messages: Message[] = [];
    for (let position = space.firstMessage; position < vector.length; position++)
      messages.push(space.hosts.signals.at(vector.at(position)).message);
    return (this.messages = messages).slice();
  }
}
