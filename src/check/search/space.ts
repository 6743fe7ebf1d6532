/**
 * The graph of states. A state is a vector: each host's state, the number of faults so far, each monitor's
 * memory, and then the messages in flight, sorted by number or, on a FIFO network, by channel and age.
 */
import type { HostFault } from '../../kernel/dispatcher.ts';
import type { Audit } from '../../kernel/rules/audit.ts';
import type { System } from '../../kernel/system.ts';
import { allowance, type Allowance } from '../allowance.ts';
import type { Host, HostState, HostStep } from './host-state.ts';
import { Hosts } from './hosts.ts';
import type { Signal } from './signals.ts';
import { Vector } from './table.ts';

/** `redeliver` delivers a message and leaves it in flight. */
export type Action = 'start' | 'deliver' | 'redeliver' | 'drop' | 'timer' | 'spontaneous' | HostFault;

/** One step out of a state. The space reuses it for the next. */
export class Edge {
  action: Action = 'start';
  signal: Signal | undefined = undefined;
  /** The message's place in the vector. */
  position = -1;
  step: HostStep | undefined = undefined;
  /** A fault or a loss, which may always fail to happen. */
  optional = false;
  /** Whether it is known to lead back to the same state, in which case `next` is not filled in. */
  idle = false;
  next = new Vector();
}

type Visitor = (edge: Edge) => void;

export class Space {
  readonly hosts: Hosts;
  readonly allowed: Allowance;
  readonly faultSlot: number;
  readonly firstMessage: number;
  /** Whether any delivery may be a message's last. Where it need not be, that multiplies the states, so it waits for a need. */
  readonly drains: boolean;
  /** Whether the messages in flight form a set. That loses no message if none drains, or if any may be lost anyway. */
  readonly isSet: boolean;
  /** Whether every copy must be delivered, though each delivery may be repeated, so that copies can pile up without end. */
  readonly piles: boolean;
  private readonly offline: readonly string[];
  private readonly hostFaults: readonly (readonly HostFault[])[];
  private readonly edge = new Edge();

  constructor(system: System, memories: number, drains: boolean, audit: Audit) {
    this.hosts = new Hosts(system, audit);
    const allowed = (this.allowed = allowance(system));
    this.faultSlot = this.hosts.all.length;
    this.firstMessage = this.faultSlot + 1 + memories;
    const repeats = allowed.duplicating && !allowed.fifo;
    const countsLosses = !allowed.lossy && allowed.maxFaults > 0 && allowed.kinds.includes('loss');
    this.drains = drains || !repeats || countsLosses;
    this.piles = repeats && this.drains && !allowed.lossy;
    this.isSet = repeats && !this.piles;
    this.offline = system.offline ?? [];
    this.hostFaults = this.hosts.all.map(({ name }) =>
      (['crash', 'leave', 'restart', 'join'] as const).filter(
        (kind) => allowed.kinds.includes(kind) && (kind === 'join' || allowed.hosts.includes(name)),
      ),
    );
  }

  /** A patient timer waits for an empty network, so duplicates must be able to end, even before it is set. */
  get mustDrain(): boolean {
    return !this.drains && this.hosts.anyPatient;
  }

  hostState(state: Vector, index: number): HostState {
    return (this.hosts.all[index] as Host).states.at(state.at(index));
  }

  /** Visits the ways in which the actors can start. */
  begin(visit: Visitor): void {
    const unstarted = this.hosts.all.map((host) => this.hosts.offline(host));
    const before = new Vector();
    for (let slot = 0; slot < this.firstMessage; slot++) before.insert(slot, unstarted[slot]?.id ?? 0);
    const steps = this.hosts.start(unstarted.filter(({ host }) => !this.offline.includes(host.name)));
    this.label('start', undefined, -1, false);
    this.follow(before, steps, -1, 0, visit);
  }

  expand(state: Vector, visit: Visitor): void {
    const { hosts, firstMessage } = this;
    const mayFault = state.at(this.faultSlot) < this.allowed.maxFaults;
    for (let index = 0; index < this.faultSlot; index++) {
      const local = this.hostState(state, index);
      let previous: Signal | undefined;
      for (const timer of local.timers) {
        if (timer === previous || (timer.timer?.patient && !this.isCalm(state))) continue;
        this.label('timer', (previous = timer), -1, false);
        this.follow(state, hosts.deliver(local, timer), -1, 0, visit);
      }
      for (const event of hosts.spontaneous(local)) {
        this.label('spontaneous', event, -1, false);
        this.follow(state, hosts.deliver(local, event), -1, 0, visit);
      }
    }
    for (let position = firstMessage; position < state.length; position++)
      this.expandMessage(state, position, mayFault, visit);
    for (let index = 0; index < this.faultSlot; index++) {
      for (const kind of this.hostFaults[index] as HostFault[]) {
        const local = this.hostState(state, index);
        const power = kind === 'restart' ? 'down' : kind === 'join' ? 'offline' : 'up';
        if (local.power !== power || !(mayFault || kind === 'restart')) continue;
        this.label(kind, undefined, -1, true);
        this.follow(state, hosts.suffer(local, kind), -1, kind === 'restart' ? 0 : 1, visit);
      }
    }
  }

  /** For a state in which no delivery changes an actor: whether its messages can all be delivered, and the replies too. */
  canDrain(state: Vector): boolean {
    const { hosts } = this;
    const left = new Set(this.leaders(state).filter((signal) => !this.waits(state, signal)));
    const ends = (signal: Signal): boolean =>
      hosts
        .deliver(this.hostState(state, signal.to.hostIndex), signal)
        .some(({ sends }) => !sends.some((reply) => left.has(reply)));
    for (let before = Infinity; left.size < before;) {
      before = left.size;
      for (const signal of left) if (ends(signal)) left.delete(signal);
    }
    return left.size === 0;
  }

  /** Whether a patient timer may fire: no message is in flight, but for those that wait. */
  isCalm(state: Vector): boolean {
    if (!this.hosts.stays) return state.length === this.firstMessage;
    return this.leaders(state).every((signal) => this.waits(state, signal));
  }

  /** Whether the receiver has no enabled transition for a message, which then stays in flight. */
  waits(state: Vector, signal: Signal): boolean {
    const { hosts } = this;
    return hosts.stays && hosts.deliver(this.hostState(state, signal.to.hostIndex), signal).length === 0;
  }

  /** The messages that have none ahead of them. */
  leaders(state: Vector): Signal[] {
    const leaders: Signal[] = [];
    for (let position = this.firstMessage; position < state.length; position++)
      if (this.leads(state, position)) leaders.push(this.hosts.signals.at(state.at(position)));
    return leaders;
  }

  /** Whether the message is the one to go next among its equals or, on a FIFO network, in its channel. */
  private leads(state: Vector, position: number): boolean {
    return (
      position === this.firstMessage || this.rank(state.at(position - 1)) !== this.rank(state.at(position))
    );
  }

  send(state: Vector, id: number): void {
    const rank = this.rank(id);
    let position = state.length;
    while (position > this.firstMessage && this.rank(state.at(position - 1)) > rank) position--;
    if (this.isSet && position > this.firstMessage && state.at(position - 1) === id) return;
    state.insert(position, id);
  }

  /** Messages in flight are sorted by it, and those of one rank go in turn. */
  rank(id: number): number {
    if (!this.allowed.fifo) return id;
    const { from, to } = this.hosts.signals.at(id);
    return from.index * this.hosts.members.length + to.index;
  }

  private expandMessage(state: Vector, position: number, mayFault: boolean, visit: Visitor): void {
    const { hosts, allowed, edge } = this;
    const signal = hosts.signals.at(state.at(position));
    const leads = this.leads(state, position);
    if (leads) {
      const steps = hosts.deliver(this.hostState(state, signal.to.hostIndex), signal);
      if (this.drains) {
        this.label('deliver', signal, position, false);
        this.follow(state, steps, position, 0, visit);
      }
      if (allowed.duplicating || (mayFault && allowed.kinds.includes('duplication'))) {
        this.label('redeliver', signal, position, this.drains);
        this.follow(state, steps, -1, allowed.duplicating ? 0 : 1, visit);
      }
    }
    if ((leads || allowed.fifo) && (allowed.lossy || (mayFault && allowed.kinds.includes('loss')))) {
      this.label('drop', signal, position, true);
      edge.step = undefined;
      edge.idle = false;
      edge.next.assign(state, position);
      if (!allowed.lossy) edge.next.words[this.faultSlot] = state.at(this.faultSlot) + 1;
      visit(edge);
    }
  }

  private label(action: Action, signal: Signal | undefined, position: number, optional: boolean): void {
    const { edge } = this;
    edge.action = action;
    edge.signal = signal;
    edge.position = position;
    edge.optional = optional;
  }

  private follow(
    state: Vector,
    steps: readonly HostStep[],
    consumed: number,
    faults: number,
    visit: Visitor,
  ): void {
    const { edge } = this;
    for (const step of steps) {
      edge.step = step;
      edge.idle = step.inert && consumed < 0 && faults === 0 && edge.action !== 'start';
      if (!edge.idle) {
        const next = edge.next.assign(state, consumed);
        for (const { host, id } of step.next) next.words[host.index] = id;
        next.words[this.faultSlot] = state.at(this.faultSlot) + faults;
        for (const { id } of step.sends) this.send(next, id);
      }
      visit(edge);
    }
  }
}
