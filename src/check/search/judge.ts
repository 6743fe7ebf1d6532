import { InputError } from '../../errors.ts';
import { identical } from '../../kernel/data.ts';
import { copyOfMemory } from '../../kernel/invariants.ts';
import { violation, type Verdict, type Violation } from '../../kernel/properties.ts';
import type { Audit } from '../../kernel/rules/audit.ts';
import type { Root } from '../../kernel/rules/image.ts';
import type { System } from '../../kernel/system.ts';
import { observe, watchersOf, type Watcher } from '../../kernel/watchers.ts';
import type { Note } from '../../kernel/world.ts';
import { ask, BOUNDARY, outside, type Claim } from '../ask.ts';
import type { Failure } from '../failure.ts';
import type { HostStep } from './host-state.ts';
import type { Hosts } from './hosts.ts';
import { Pool } from './keys.ts';
import type { Space } from './space.ts';
import type { Vector } from './table.ts';
import { StoredWorld } from './world.ts';

/** Each has a bit in a mask. */
const MAX_GOALS = 30;

interface Question {
  readonly property: Claim;
  readsNotes: boolean;
}

interface Memory {
  readonly id: number;
  readonly value: unknown;
  /** A copy for the monitor to write to. Most notes leave it as it was, and then it serves again. */
  scratch: unknown;
}

interface Watch {
  readonly property: Watcher;
  /** Where the number of its memory stands in a state, or -1 if it has none. */
  readonly slot: number;
  readonly memories: Pool<Memory>;
}

/** The stored value that a property is known to change, once the search has come to it. */
export type Suspect = (hosts: Hosts) => Root | undefined;

export const remembers = ({ memory }: Watcher): boolean => memory !== undefined;

/** Applies a system's properties to the states and steps of a search. */
export class Judge {
  readonly world: StoredWorld;
  readonly watches: readonly Watch[];
  readonly goals: readonly Question[];
  readonly reached = new Set<string>();
  /** Whether a step into a known state needs judging: its notes, or their absence, may break an invariant. */
  readsNotes = false;
  /** By name, those that have looked at the clock, and at the messages in flight. */
  readonly clockReaders = new Set<string>();
  readonly flightReaders = new Set<string>();
  anyNotes = false;
  private readonly space: Space;
  private readonly system: System;
  private readonly audit: Audit;
  private readonly suspect: Suspect | undefined;
  /** Whether the audit has been told of the world shown. */
  private announced = false;
  private readonly invariants: readonly Question[];
  private unreached: readonly Question[];

  constructor(space: Space, system: System, audit: Audit, suspect?: Suspect) {
    const { properties = [] } = system;
    const claims = (...kinds: Claim['kind'][]): Question[] =>
      properties.flatMap((property) =>
        property.kind !== 'monitor' && property.kind !== 'observer' && kinds.includes(property.kind)
          ? [{ property, readsNotes: false }]
          : [],
      );
    this.space = space;
    this.system = system;
    this.audit = audit;
    this.suspect = suspect;
    this.world = new StoredWorld(space);
    this.invariants = claims('always');
    this.unreached = claims('sometimes');
    this.goals = claims('eventually', 'alwaysEventually');
    if (this.goals.length > MAX_GOALS)
      throw new InputError(`a search takes at most ${MAX_GOALS} liveness properties`);
    let slot = space.faultSlot;
    this.watches = watchersOf(properties).map((property) => ({
      property,
      slot: remembers(property) ? ++slot : -1,
      memories: new Pool(),
    }));
    for (const watch of this.watches) this.memoryOf(watch, watch.property.memory);
  }

  get bytes(): number {
    return this.watches.reduce((sum, { memories }) => sum + 2 * memories.bytes, 0);
  }

  memoryOf({ property, memories }: Watch, given: unknown): Memory {
    const value = copyOfMemory(property, given);
    return memories.intern(this.space.hosts.keys.of(value), (id) => ({ id, value, scratch: undefined }));
  }

  show(state: Vector, notes: readonly Note[]): void {
    this.world.show(state, notes);
    this.announced = false;
  }

  outside(): boolean {
    if (!this.system.explore?.boundary) return false;
    this.prepare();
    const answer = outside(this.system, this.world, this.audit);
    this.noteReading(BOUNDARY);
    return answer;
  }

  /** Lets the monitors and observers judge a step, and writes what they now remember into the state. */
  monitor(state: Vector, step: HostStep): Failure | undefined {
    let failure: Failure | undefined;
    this.anyNotes ||= step.notes.length > 0;
    for (const watch of this.watches) {
      const { property, slot, memories } = watch;
      if ((property.kind === 'monitor' ? step.notes : step.handlings).length === 0) continue;
      const memory = slot < 0 ? undefined : memories.at(state.at(slot));
      const scratch = memory && (memory.scratch ?? copyOfMemory(property, memory.value));
      if (memory) memory.scratch = undefined;
      const broken = this.tell(property, step, scratch);
      failure ??= broken && { kind: 'invariant', ...broken };
      if (!memory) continue;
      if (identical(scratch, memory.value)) memory.scratch = scratch;
      else state.words[slot] = this.memoryOf(watch, scratch).id;
    }
    return failure;
  }

  /** Judges the world shown. In a state seen before, only what reads notes can have more to say. */
  inspect(fresh: boolean): Failure | undefined {
    for (const claim of this.invariants) {
      const verdict = fresh || claim.readsNotes ? this.ask(claim) : true;
      if (verdict !== true) return { kind: 'invariant', ...violation(claim.property, verdict) };
    }
    for (const claim of this.unreached) {
      if (!(fresh || claim.readsNotes) || this.ask(claim) !== true) continue;
      this.reached.add(claim.property.name);
      this.unreached = this.unreached.filter((other) => other !== claim);
    }
    return undefined;
  }

  /** A bit for each goal that holds in the world shown. Given those that hold without notes, it reuses them. */
  goalsMet(withoutNotes?: number): number {
    let mask = 0;
    for (let index = 0; index < this.goals.length; index++) {
      const goal = this.goals[index] as Question;
      if (withoutNotes !== undefined && !goal.readsNotes) mask |= withoutNotes & (1 << index);
      else if (this.ask(goal) === true) mask |= 1 << index;
    }
    return mask;
  }

  /** Why a goal fails in a state. */
  reasonIn(state: Vector, goal: Claim): string {
    this.show(state, []);
    this.prepare();
    return violation(goal, ask(goal, this.world, this.audit, true)).reason;
  }

  private tell(property: Watcher, { notes, handlings }: HostStep, memory: unknown): Violation | undefined {
    const { world, audit } = this;
    let broken: Violation | undefined;
    if (property.kind === 'observer') {
      this.prepare();
      [broken] = observe(property, this.system.properties ?? [], { handlings, world, audit }, memory);
      this.noteReading(property.name);
      return broken;
    }
    for (const note of notes) {
      this.prepare();
      const verdict = audit.verdict(property, property.test(note, world, memory));
      this.noteReading(property.name);
      if (verdict !== true) broken ??= violation(property, verdict);
    }
    return broken;
  }

  private ask(claim: Question): Verdict {
    const { world, audit } = this;
    const { property } = claim;
    this.prepare();
    const verdict =
      property.kind === 'always'
        ? audit.verdict(property, property.test(world))
        : ask(property, world, audit);
    if (world.notesSeen) this.readsNotes = claim.readsNotes = true;
    this.noteReading(property.name);
    return verdict;
  }

  private prepare(): void {
    const { world } = this;
    if (!this.announced) this.announce();
    world.notesSeen = world.inFlightSeen = world.nowSeen = false;
  }

  private announce(): void {
    const {
      audit,
      space: { hosts },
    } = this;
    const root = this.suspect?.(hosts);
    if (root) audit.showOnly([root]);
    else audit.show(this.world, hosts.novel);
    hosts.novel = false;
    this.announced = true;
  }

  private noteReading(name: string): void {
    if (this.world.nowSeen) this.clockReaders.add(name);
    if (this.world.inFlightSeen) this.flightReaders.add(name);
  }
}
