/** The breadth-first search itself: it numbers states as it finds them, and judges each. */
import { InputError } from '../../errors.ts';
import type { HostFault } from '../../kernel/dispatcher.ts';
import type { Audit } from '../../kernel/rules/audit.ts';
import type { System } from '../../kernel/system.ts';
import { watchersOf } from '../../kernel/watchers.ts';
import { deadlock, thrown, type Failure } from '../failure.ts';
import type { HostStep } from './host-state.ts';
import { Judge, remembers, type Suspect } from './judge.ts';
import { Piles } from './piles.ts';
import type { Signal } from './signals.ts';
import { Space, type Action, type Edge } from './space.ts';
import { Symmetry } from './symmetry.ts';
import { IntList, StateTable, Vector, VectorList } from './table.ts';

/** The parent of the first states, and the target of a step that crosses the boundary. */
export const OUTSIDE = -1;
const noNotes: readonly never[] = [];

/** An edge that is kept, as part of a counterexample. */
export interface Link {
  readonly action: Action;
  readonly signal: Signal | undefined;
  readonly step: HostStep | undefined;
  /** How many equal messages are ahead of its own. */
  readonly behind: number;
  /** Whether a fair loop cannot count on it. */
  readonly optional: boolean;
  /** Whether the target only stands for a state with more copies in flight. */
  readonly approximate: boolean;
  readonly target: number;
  /** A bit for each goal that holds after it. */
  readonly met: number;
}

export interface Finding {
  readonly failure: Failure;
  readonly path: readonly Link[];
  readonly loopStart?: number;
}

export interface GraphOptions {
  readonly audit: Audit;
  readonly symmetric: boolean;
  readonly drains?: boolean;
  readonly suspect?: Suspect;
}

export class Graph {
  readonly space: Space;
  readonly judge: Judge;
  /** By state: a bit for each goal that holds there. */
  readonly met = new IntList();
  /** By state, where its part of `edges` begins. Kept only for liveness. */
  readonly firstEdge = new IntList();
  /** Each edge is its target. One that is optional or has goals of its own is ~target, then both as bits. */
  readonly edges = new IntList();
  /** The states in which only a fault can happen. */
  readonly terminal = new Set<number>();
  readonly fired = new Map<Action, number>();
  expanded = 0;
  steps = 0;
  mostInFlight = 0;
  /** Whether a step has crossed the boundary, and whether one that no fault caused has piled up copies. */
  cut = false;
  piledUp = false;
  /** The state in which it went wrong, and the step from there, if a step it was. */
  failed: { readonly failure: Failure; readonly source: number; readonly last: readonly Link[] } | undefined;
  private readonly system: System;
  private readonly symmetry: Symmetry | undefined;
  private readonly table = new StateTable();
  private readonly piles: Piles | undefined;
  /** Under symmetry the table holds stand-ins. The search goes on from real states, so that paths are real. */
  private readonly originals: VectorList;
  private readonly parents = new IntList();
  private readonly current = new Vector();
  private readonly allGoals: number;
  private source = OUTSIDE;
  private moved = false;
  private looped = false;
  private approximate = false;
  private broken: Failure | undefined;

  constructor(system: System, { audit, symmetric, drains = false, suspect }: GraphOptions) {
    this.system = system;
    this.space = new Space(
      system,
      watchersOf(system.properties ?? []).filter(remembers).length,
      drains,
      audit,
    );
    this.judge = new Judge(this.space, system, audit, suspect);
    this.piles = this.space.piles ? new Piles(this.table, this.space.firstMessage) : undefined;
    this.symmetry = symmetric
      ? new Symmetry(this.space, this.judge, system.explore?.symmetry ?? [])
      : undefined;
    this.originals = symmetric ? new VectorList() : this.table.states;
    this.allGoals = 2 ** this.judge.goals.length - 1;
    this.space.begin(this.visit);
  }

  get size(): number {
    return this.parents.length;
  }

  get full(): boolean {
    return this.table.states.full || this.originals.full || this.edges.length > 2 ** 30;
  }

  get bytes(): number {
    const parts = [
      this.table,
      this.parents,
      this.met,
      this.firstEdge,
      this.edges,
      this.space.hosts,
      this.judge,
    ];
    return parts.reduce((sum, { bytes }) => sum + bytes, this.symmetry ? this.originals.bytes : 0);
  }

  state(index: number, into = new Vector()): Vector {
    return this.originals.read(index, into);
  }

  depthOf(index: number): number {
    let depth = 0;
    for (let at = index; at > OUTSIDE && (at = this.parents.at(at)) !== OUTSIDE;) depth++;
    return depth;
  }

  expandNext(): void {
    const source = (this.source = this.expanded++);
    this.moved = this.looped = false;
    if (this.allGoals) this.firstEdge.push(this.edges.length);
    this.space.expand(this.state(source, this.current), this.visit);
    if (this.symmetry && !this.failed) this.symmetry.audit.state(this.current);
    if (this.moved || this.failed) return;
    if (this.allGoals && this.met.at(source) !== this.allGoals) this.terminal.add(source);
    // Messages that keep each other going are a loop, though a set shows them as one state.
    if (!this.space.canDrain(this.current)) return;
    const failure = deadlock(this.system, this.judge.world.show(this.current, noNotes));
    if (failure) this.failed = { failure, source, last: [] };
  }

  /** The edges out of a state, or out of `OUTSIDE`, worked out again. */
  linksFrom(source: number): Link[] {
    const links: Link[] = [];
    const state = source === OUTSIDE ? new Vector() : this.state(source);
    const keep = (edge: Edge): void => {
      let target = edge.idle ? source : OUTSIDE;
      this.approximate = false;
      try {
        if (!edge.idle && !edge.step?.thrown) target = this.find(this.keyOf(edge), edge, source);
      } catch {
        // A monitor that throws: the search has met this edge already, or stopped before it.
      }
      links.push(this.link(edge, state, target));
    };
    if (source === OUTSIDE) this.space.begin(keep);
    else this.space.expand(state, keep);
    return links;
  }

  /** A shortest way there from the start. */
  pathTo(index: number): Link[] {
    const path: Link[] = [];
    for (let at = index; at !== OUTSIDE; at = this.parents.at(at))
      path.unshift(this.linksFrom(this.parents.at(at)).find(({ target }) => target === at) as Link);
    return path;
  }

  private readonly visit = (edge: Edge): void => {
    if (this.failed) return;
    this.steps++;
    if (edge.optional || edge.action === 'redeliver')
      this.fired.set(edge.action, (this.fired.get(edge.action) ?? 0) + 1);
    let target = this.source;
    this.approximate = false;
    let failure = edge.step?.thrown && thrown(edge.step.thrown.error);
    if (!failure && (!edge.idle || this.judge.readsNotes)) {
      if (edge.idle) edge.next.assign(this.current);
      try {
        target = this.arrive(edge);
        failure = target === OUTSIDE ? undefined : this.broken;
      } catch (error) {
        if (error instanceof InputError) throw error;
        failure = thrown(error);
      }
    }
    if (failure) {
      this.failed = { failure, source: this.source, last: [this.link(edge, this.current, OUTSIDE)] };
      return;
    }
    if (this.symmetry) this.audit(this.symmetry, edge);
    // The same message heard again to no effect is no step.
    if (!edge.optional && (target !== this.source || edge.action !== 'redeliver')) this.moved = true;
    this.piledUp ||= this.approximate && !edge.optional;
    if (this.allGoals && target !== OUTSIDE && this.source !== OUTSIDE) this.keepEdge(edge, target);
  };

  private audit({ audit }: Symmetry, { action, signal, step }: Edge): void {
    const host = action === 'start' ? undefined : step?.next[0]?.host;
    if (host) audit.step(this.space.hostState(this.current, host.index), signal ?? (action as HostFault));
  }

  /** Shows the edge's target to the monitors, and gives what to look up. */
  private keyOf({ next, step }: Edge): Vector {
    const notes = step?.notes ?? noNotes;
    this.judge.show(next, notes);
    this.broken =
      step && notes.length + step.handlings.length > 0 ? this.judge.monitor(next, step) : undefined;
    return this.symmetry ? this.symmetry.canonical(next) : next;
  }

  /** The number of the known state that the edge leads to, or -1. */
  private find(key: Vector, { optional }: Edge, source: number): number {
    const { table, piles } = this;
    if (!piles) return table.find(key);
    // A loop without duplicates must be followed exactly, for as long as it is not seen to pile them up.
    const found = piles.find(key, (leaner) => optional || !this.allGoals || this.leadsTo(leaner, source));
    this.approximate = found !== table.find(key);
    return found;
  }

  private leadsTo(ancestor: number, state: number): boolean {
    while (state > ancestor) state = this.parents.at(state);
    return state === ancestor;
  }

  private arrive(edge: Edge): number {
    const { judge, table } = this;
    const { next } = edge;
    const key = this.keyOf(edge);
    const known = this.find(key, edge, this.source);
    if (known >= 0 && !this.approximate) {
      if (judge.readsNotes) this.broken ??= judge.inspect(false);
      return known;
    }
    if (judge.outside()) {
      this.cut = true;
      return OUTSIDE;
    }
    this.broken ??= judge.inspect(true);
    if (known >= 0) return known;
    if (this.allGoals) {
      judge.show(next, noNotes);
      this.met.push(judge.goalsMet());
    }
    if (this.symmetry) this.originals.push(next);
    this.parents.push(this.source);
    this.mostInFlight = Math.max(this.mostInFlight, next.length - this.space.firstMessage);
    this.piles?.add(key, this.size - 1);
    return table.add(key);
  }

  private metAfter({ next, step }: Edge, target: number): number {
    if (!this.allGoals || target === OUTSIDE) return 0;
    if (!step || step.notes.length === 0) return this.met.at(target);
    this.judge.show(next, step.notes);
    return this.judge.goalsMet(this.met.at(target));
  }

  private keepEdge(edge: Edge, target: number): void {
    const met = this.metAfter(edge, target);
    if (met === this.allGoals) return;
    const optional = edge.optional || this.approximate;
    if (optional || met !== this.met.at(target)) {
      this.edges.push(~target);
      this.edges.push((met << 1) | +optional);
    } else if (target !== this.source || !this.looped) {
      this.looped ||= target === this.source;
      this.edges.push(target);
    }
  }

  private link(edge: Edge, from: Vector, target: number): Link {
    const { action, signal, step, position } = edge;
    const { approximate } = this;
    const optional = edge.optional || approximate;
    let behind = 0;
    for (let at = this.space.firstMessage; at < position; at++) if (from.at(at) === signal?.id) behind++;
    return { action, signal, step, behind, optional, approximate, target, met: this.metAfter(edge, target) };
  }
}
