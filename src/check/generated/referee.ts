import type { Fault } from '../../kernel/faults.ts';
import type { BriefStep, Due, Move } from '../../kernel/moves.ts';
import { RuleError } from '../../kernel/rules/breaches.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { allowance, type Allowance } from '../allowance.ts';
import { hashData } from '../fingerprint.ts';

type Command = ReturnType<Simulation['spontaneous']>[number];

export function byTime(a: Due, b: Due): number {
  return a.at - b.at || a.order - b.order;
}

/** Whether a fault only ends another, and so costs nothing. */
export function heals(fault: Fault): boolean {
  if ('micros' in fault) return fault.micros === 0;
  if ('probability' in fault) return fault.probability === 0;
  if (fault.kind === 'slow') return fault.factor === 1;
  if (fault.kind === 'skew') return fault.offsetMicros === 0;
  return fault.kind === 'restart' || fault.kind === 'repair' || fault.kind === 'release';
}

/** Knows which moves a system allows the checker in a run. Whatever makes moves asks here, shrinking too. */
export class Referee {
  readonly simulation: Simulation;
  readonly allowed: Allowance;
  /** The offline hosts that have yet to join. */
  readonly offline: string[];
  readonly whimsical: boolean;
  private readonly slowed = new Set<string>();
  private readonly skewed = new Set<string>();
  private faultsLeft: number;

  constructor(simulation: Simulation) {
    const { system } = simulation;
    this.simulation = simulation;
    this.allowed = allowance(system);
    this.offline = [...(system.offline ?? [])];
    this.whimsical = Object.values(system.actors).some(({ spontaneous }) => spontaneous?.length);
    this.faultsLeft = this.allowed.maxFaults;
  }

  get networkEmpty(): boolean {
    const { detained, due } = this.simulation;
    return detained === 0 && !due.some(({ purpose }) => purpose === 'message');
  }

  mayGo(entry: Due): boolean {
    if (entry.purpose === 'timer') return !entry.timer?.patient || this.networkEmpty;
    if (!this.allowed.fifo) return true;
    return !this.simulation.due.some(
      ({ purpose, from, to, rank }) =>
        purpose === 'message' && from === entry.from && to === entry.to && rank < entry.rank,
    );
  }

  /** What may go next, in the order of time. */
  eligible(): Due[] {
    return this.simulation.due.filter((entry) => this.mayGo(entry)).sort(byTime);
  }

  first(): Due | undefined {
    const [earliest] = this.simulation.due;
    return earliest && this.mayGo(earliest) ? earliest : this.eligible()[0];
  }

  /** Of one host, or of all. */
  spontaneous(host?: string): Command[] {
    if (!this.whimsical) return [];
    const { system, world } = this.simulation;
    try {
      return this.simulation.spontaneous(host);
    } catch (error) {
      if (error instanceof RuleError) throw error;
      // A guard threw. It will again when its event is sent, in a step that can be shown.
      const up = world.actors.filter((actor) => actor.up && (host ?? actor.host) === actor.host);
      return up.flatMap(({ address: to }) =>
        (system.actors[to]?.spontaneous ?? []).map((event) => ({ to, event })),
      );
    }
  }

  mayTamper(kind: 'drop' | 'duplicate'): boolean {
    const { lossy, duplicating, kinds, maxFaults } = this.allowed;
    return (
      (kind === 'drop' ? lossy : duplicating) ||
      (maxFaults > 0 && kinds.includes(kind === 'drop' ? 'loss' : 'duplication'))
    );
  }

  permits(fault: Fault): boolean {
    const { kinds, hosts, everyHost, slowable, maxSkewMicros = Infinity } = this.allowed;
    if (fault.kind === 'send') {
      const wanted = hashData(fault.event);
      const host = this.simulation.world.actors.find(({ address }) => address === fault.to)?.host;
      return this.spontaneous(host).some(({ to, event }) => to === fault.to && hashData(event) === wanted);
    }
    const cause = fault.kind === 'repair' ? 'partition' : fault.kind === 'release' ? 'hold' : fault.kind;
    if (!kinds.includes(cause) || (this.faultsLeft === 0 && !heals(fault))) return false;
    if (fault.kind === 'slow') return slowable.includes(fault.actor);
    if (fault.kind === 'skew')
      return hosts.includes(fault.host) && Math.abs(fault.offsetMicros) <= maxSkewMicros;
    if ('host' in fault) {
      if (this.offline.includes(fault.host) !== (fault.kind === 'join')) return false;
      const up = this.simulation.world.actors.some((actor) => actor.host === fault.host && actor.up);
      return fault.kind === 'join' ? !up : hosts.includes(fault.host) && up !== (fault.kind === 'restart');
    }
    if ('micros' in fault || 'probability' in fault) return true;
    return [...(fault.from ?? []), ...(fault.to ?? [])].every((host) => everyHost.includes(host));
  }

  /** Counts a fault against `maxFaults`. */
  charge(fault: Fault): void {
    if (fault.kind !== 'send' && !heals(fault)) this.faultsLeft--;
  }

  /** The faults that would end all that are in force. Crashed hosts stay down. */
  remedies(): Fault[] {
    const { cut, holding, delay, reorder, loss, duplication } = this.simulation.conditions;
    const remedies: (Fault | false)[] = [
      cut.size > 0 && { kind: 'repair' },
      holding.size > 0 && { kind: 'release' },
      delay > 0 && { kind: 'delay', micros: 0 },
      reorder > 0 && { kind: 'reorder', micros: 0 },
      loss > 0 && { kind: 'loss', probability: 0 },
      duplication > 0 && { kind: 'duplication', probability: 0 },
      ...[...this.slowed].map((actor) => ({ kind: 'slow', actor, factor: 1 }) as const),
      ...[...this.skewed].map((host) => ({ kind: 'skew', host, offsetMicros: 0 }) as const),
    ];
    return remedies.filter((fault) => fault !== false);
  }

  step(move: Move, taken?: Set<string>): BriefStep {
    const step = this.simulation.stepBriefly(move, taken);
    const { fault } = step;
    if (move.kind === 'fault') this.charge(move.fault);
    if (fault?.kind === 'join' && this.offline.includes(fault.host))
      this.offline.splice(this.offline.indexOf(fault.host), 1);
    if (fault?.kind === 'slow') this.slowed[heals(fault) ? 'delete' : 'add'](fault.actor);
    if (fault?.kind === 'skew') this.skewed[heals(fault) ? 'delete' : 'add'](fault.host);
    return step;
  }
}
