import type { AnyStateMachine, MachineContext, StateValue } from 'xstate';
import { isIn } from '../../kernel/executors/chart.ts';
import {
  requireState,
  World,
  type ActorView,
  type Address,
  type Message,
  type Note,
} from '../../kernel/world.ts';
import type { Host } from './host-state.ts';
import type { LocalState, Member } from './member.ts';
import type { Space } from './space.ts';
import { Vector } from './table.ts';

class StoredActor implements ActorView {
  readonly address: Address;
  readonly host: string;
  readonly machine: AnyStateMachine;
  private readonly world: StoredWorld;
  private readonly owner: Host;
  private readonly place: number;

  constructor(world: StoredWorld, owner: Host, member: Member) {
    this.address = member.actor.address;
    this.host = owner.name;
    this.machine = member.actor.machine;
    this.world = world;
    this.owner = owner;
    this.place = owner.members.indexOf(member);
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
    if (isIn(this.local.place, state)) return true;
    requireState(this.world, this, state);
    return false;
  }

  private get local(): LocalState {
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
  private readonly views: readonly ActorView[];
  private readonly space: Space;
  private noted: readonly Note[] = [];
  private messages: Message[] | undefined;

  constructor(space: Space) {
    super();
    const { members, all } = space.hosts;
    this.space = space;
    this.views = members.map((member) => new StoredActor(this, all[member.actor.hostIndex] as Host, member));
  }

  show(vector: Vector, notes: readonly Note[]): this {
    this.vector = vector;
    this.noted = notes;
    this.messages = undefined;
    return this;
  }

  get actors(): readonly ActorView[] {
    return this.views.slice();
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
