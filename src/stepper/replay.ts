import { InputError } from '../errors.ts';
import { ViolationError } from '../kernel/failures.ts';
import type { Move, Step } from '../kernel/moves.ts';
import type { Violation } from '../kernel/properties.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { Checkpoints } from './checkpoints.ts';

/** The moves of a run that depart from the order of time, by the number of their step. */
export type Decisions = ReadonlyMap<number, Move>;

/** Something threw in this step, so the run has no later one. */
export interface Failure {
  readonly step: number;
  readonly error: unknown;
}

const NEARBY_STEPS = 500;

const isDecision = (move: Move): boolean => move.kind !== 'next' || (move.choices?.length ?? 0) > 0;

/** The first step at which two runs part ways, or Infinity. */
export function firstDifference(a: Decisions, b: Decisions): number {
  let first = Infinity;
  for (const step of [...a.keys(), ...b.keys()])
    if (step < first && JSON.stringify(a.get(step)) !== JSON.stringify(b.get(step))) first = step;
  return first;
}

/** Moves a simulation to any point of one branch, from the nearest checkpoint. */
export class Replay {
  readonly simulation: Simulation;
  decisions: Decisions = new Map();
  failure: Failure | undefined;
  /** What the clock said at that throw. */
  failedAtMicros = 0;
  /** How many steps of this branch have ever been taken. */
  reached = 0;
  /** Where each invariant first broke, as far as the branch has been taken. */
  readonly broken = new Map<string, Violation & { readonly step: number }>();
  /** The steps that have decisions, in order. */
  private decided: readonly number[] = [];
  private readonly checkpoints: Checkpoints;

  constructor(simulation: Simulation) {
    this.simulation = simulation;
    this.checkpoints = new Checkpoints(simulation);
  }

  /** The number of the next step that has a decision, or Infinity. */
  get nextDecision(): number {
    const { steps } = this.simulation;
    return this.decisions.has(steps) ? steps : (this.decided.find((step) => step > steps) ?? Infinity);
  }

  /** Changes branch, and keeps what is known of the part that both share. */
  follow(decisions: Decisions): void {
    const wanted = new Map([...decisions].filter(([, move]) => isDecision(move)).sort(([a], [b]) => a - b));
    const fork = firstDifference(this.decisions, wanted);
    this.adopt(wanted, fork);
    if (this.simulation.steps > fork) this.checkpoints.latestUpTo(fork).restore();
  }

  /** Stops when `steps` have been taken, or short of that where the run has no more. */
  goTo(steps: number): void {
    const { simulation, checkpoints } = this;
    const target = Math.min(steps, this.failure?.step ?? Infinity);
    const nearest = checkpoints.latestUpTo(target);
    if (simulation.steps > target || nearest.steps > simulation.steps) nearest.restore();
    if (target - simulation.steps > 2 * NEARBY_STEPS) {
      this.forward(target - NEARBY_STEPS, false);
      checkpoints.keepNearby();
    }
    this.forward(target, false);
  }

  /** Goes on at full speed, up to where a timed run would stop: its end, or an invariant newly broken. */
  runOn(steps: number): void {
    this.forward(steps, true);
  }

  /** Takes the branch's next step. Undefined where it has none, or where it throws. */
  next(): Step | undefined {
    const { simulation } = this;
    const index = simulation.steps;
    const move = this.decisions.get(index);
    if (index === this.failure?.step || (!move && simulation.quiet)) return undefined;
    try {
      const step = simulation.step(move);
      this.record();
      return step;
    } catch (error) {
      return this.fail(index, error);
    }
  }

  /** Takes a move in place of the branch's future. One that is refused changes nothing. */
  depart(move: Move): Step | undefined {
    const index = this.simulation.steps;
    const decisions = new Map([...this.decisions].filter(([step]) => step < index));
    if (isDecision(move)) decisions.set(index, move);
    try {
      const step = this.simulation.step(move);
      this.adopt(decisions, index);
      this.record();
      return step;
    } catch (error) {
      if (error instanceof InputError) throw error;
      this.adopt(decisions, index);
      return this.fail(index, error);
    }
  }

  /** Looks at what another move would have made of the last step, and returns to where it was. */
  tryInstead<T>(move: Move, look: (step: Step) => T): T | undefined {
    const { simulation } = this;
    const here = simulation.checkpoint();
    this.goTo(simulation.steps - 1);
    try {
      return look(simulation.step(move));
    } catch {
      // Whoever takes that move will see the throw.
      return undefined;
    } finally {
      here.restore();
    }
  }

  private adopt(decisions: Decisions, fork: number): void {
    this.decisions = decisions;
    this.decided = [...decisions.keys()];
    this.checkpoints.forgetAfter(fork);
    this.reached = Math.min(this.reached, fork);
    if (this.failure && this.failure.step >= fork) this.failure = undefined;
    for (const [name, { step }] of this.broken) if (step >= fork) this.broken.delete(name);
  }

  private forward(target: number, likeTimedRun: boolean): void {
    const { simulation } = this;
    while (simulation.steps < Math.min(target, this.failure?.step ?? Infinity)) {
      const { nextDecision } = this;
      if (likeTimedRun && simulation.finished && nextDecision === Infinity) return;
      const stop = Math.min(target, nextDecision, this.checkpoints.due, this.failure?.step ?? Infinity);
      if (stop > simulation.steps && !simulation.finished) this.advance(stop - simulation.steps);
      else if (!this.next()) return;
      if (likeTimedRun && [...this.broken.values()].some(({ step }) => step === simulation.steps - 1)) return;
    }
  }

  private advance(count: number): void {
    const { simulation } = this;
    const from = simulation.steps;
    try {
      simulation.advance(count);
    } catch (error) {
      if (!(error instanceof ViolationError)) {
        // An actor throws before its step is counted, and a property after.
        const suspect = Math.max(from, simulation.steps - 1);
        this.rewind(suspect);
        if (this.next()) this.next();
        if (!this.failure) this.fail(suspect, error);
        return;
      }
    }
    this.record();
  }

  private fail(step: number, error: unknown): undefined {
    this.failure = { step, error };
    this.failedAtMicros = this.simulation.nowMicros;
    this.reached = step + 1;
    this.checkpoints.forgetAfter(step);
    this.rewind(step);
    return undefined;
  }

  /** A throw leaves the simulation in the middle of a step. */
  private rewind(steps: number): void {
    this.checkpoints.latestUpTo(steps).restore();
    this.forward(steps, false);
  }

  private record(): void {
    const { steps, violations } = this.simulation;
    this.reached = Math.max(this.reached, steps);
    for (const violation of violations)
      if (!this.broken.has(violation.property))
        this.broken.set(violation.property, { ...violation, step: steps - 1 });
    this.checkpoints.keepIfDue();
  }
}
