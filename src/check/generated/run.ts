import type { Rulings } from '../../kernel/executors/clauses.ts';
import type { Choice } from '../../kernel/choices.ts';
import type { Move } from '../../kernel/moves.ts';
import { violation, type Property } from '../../kernel/properties.ts';
import { Random } from '../../kernel/random.ts';
import { ruleErrorIn } from '../../kernel/rules/breaches.ts';
import { Simulation, type SimulationOptions } from '../../kernel/simulation.ts';
import type { System } from '../../kernel/system.ts';
import { formatMicros } from '../../kernel/time.ts';
import { ask, atRest, outside, type Claim } from '../ask.ts';
import { deadlock, NOTHING_MORE, thrown, type Failure } from '../failure.ts';
import { Referee } from './referee.ts';

export const DEFAULT_SETTLE_STEPS = 10_000;
/** How long a run that never falls quiet goes on after its work is done. */
const GRACE_STEPS = 200;
/** While a run settles, one step in this many is a spontaneous event, if one can happen. */
const WHIM_PERIOD = 16;
/** Messages that take no time can keep the clock still for ever. After this many, the next due later goes. */
const STANDSTILL_STEPS = 100;
/** More in flight than this are a backlog, and each is allowed steps for itself and its answers. */
const FEW_MESSAGES = 16;
const STEPS_PER_MESSAGE = 4;

export interface Observer {
  /** Gathers the transitions that run. */
  readonly taken?: Set<string>;
  /** Gathers what settles their guards. */
  readonly rulings?: Rulings;
  before?(move: Move, simulation: Simulation): void;
  /** For a step that broke nothing, within the boundary. */
  after?(move: Move, simulation: Simulation): void;
  /** At a moment from which another run could go on. */
  pause?(run: Run): void;
  /** Cuts the run short after such a step. */
  enough?(simulation: Simulation): boolean;
}

function ofKind(properties: readonly Property[] = [], kind: Claim['kind']): Claim[] {
  return properties.filter((property): property is Claim => property.kind === kind);
}

/** One generated run: it records its moves, and ends at the first failure. */
export class Run {
  readonly simulation: Simulation;
  readonly referee: Referee;
  readonly moves: Move[] = [];
  /** All that the failing step broke. */
  failures: readonly Failure[] = [];
  /** `cut` by the boundary, or `unsettled` when time ran out before its work was done. */
  ending: 'failed' | 'cut' | 'settled' | 'unsettled' | undefined;
  /** How many moves were made before faults stopped. */
  troubled: number | undefined;
  private readonly observer: Observer;
  private unmet: Claim[];
  private readonly standstill = { at: -1, steps: 0 };

  constructor(system: System, options: SimulationOptions, observer: Observer = {}) {
    this.simulation = new Simulation(system, { ...options, rulings: observer.rulings });
    this.referee = new Referee(this.simulation);
    this.observer = observer;
    this.unmet = ofKind(system.properties, 'eventually');
  }

  /** Gives the number of choices that the step made. */
  take(move: Move): number {
    if (this.ending) return 0;
    const { simulation, moves, observer } = this;
    const { system, world, audit } = simulation;
    observer.before?.(move, simulation);
    moves.push(move);
    let choices: readonly Choice[];
    try {
      ({ choices } = this.referee.step(move, observer.taken));
    } catch (error) {
      const breach = ruleErrorIn(error);
      if (breach) throw breach;
      this.fail([thrown(error)]);
      return 0;
    }
    // Spelt out, choices survive the removal of other steps.
    if (choices.length > 0 || move.choices) moves[moves.length - 1] = withChoices(move, choices);
    const { violations } = simulation;
    if (outside(system, world, audit)) this.ending = 'cut';
    else if (violations.length > 0) this.fail(violations.map((broken) => ({ kind: 'invariant', ...broken })));
    else {
      if (this.unmet.length > 0) this.unmet = this.unmet.filter((goal) => ask(goal, world, audit) !== true);
      observer.after?.(move, simulation);
      if (observer.enough?.(simulation)) this.ending = 'cut';
    }
    return choices.length;
  }

  /** Whether it was judged for a liveness property. One that is cut short can only have met an `eventually`. */
  judged(goal: Property): boolean {
    return this.ending !== 'cut' || (goal.kind === 'eventually' && !this.unmet.includes(goal));
  }

  pause(): void {
    if (!this.ending) this.observer.pause?.(this);
  }

  /** Settles with steps to spare for what is in flight. A pile of stale messages must not use up a goal's time. */
  settleFully(maxSteps: number): this {
    const { due } = this.simulation;
    const backlog = due.filter(({ purpose }) => purpose === 'message').length;
    return this.settle(maxSteps + (backlog > FEW_MESSAGES ? STEPS_PER_MESSAGE * backlog : 0));
  }

  /** Stops all faults, goes on in the order of time, and judges liveness. */
  settle(maxSteps: number): this {
    const { simulation, referee } = this;
    const { system, world, audit } = simulation;
    this.troubled = this.moves.length;
    for (const fault of referee.remedies()) this.take({ kind: 'fault', fault });
    const random = new Random(simulation.seed, ' settling');
    const awaited = world.actors.filter(({ address }) => system.actors[address]?.awaited);
    const recurring = ofKind(system.properties, 'alwaysEventually');
    const heldAt = recurring.map(() => -1);
    const startMicros = simulation.nowMicros;
    const endMicros = startMicros + (system.explore?.settleMicros ?? Infinity);
    for (let steps = 0, idleSteps = 0; !this.ending; steps++) {
      let met = this.unmet.length === 0;
      recurring.forEach((goal, index) =>
        ask(goal, world, audit) === true ? (heldAt[index] = steps) : (met = false),
      );
      const done = awaited.every((actor) => actor.done || !actor.up);
      idleSteps = done ? idleSteps + 1 : 0;
      const move = this.orderlyMove(random, steps % WHIM_PERIOD === WHIM_PERIOD - 1);
      if (!move) {
        const stuck = deadlock(system, world);
        this.conclude(
          recurring.filter((goal) => ask(goal, atRest(world), audit) !== true),
          NOTHING_MORE,
          'settled',
        );
        if (stuck) this.fail([...this.failures, stuck]);
      } else if (met && (idleSteps > GRACE_STEPS || (done && awaited.length > 0 && referee.networkEmpty)))
        this.ending = 'settled';
      else if (steps >= maxSteps || simulation.nowMicros > endMicros) {
        const waited = `${steps} steps and ${formatMicros(simulation.nowMicros - startMicros)} have passed since faults stopped`;
        this.conclude(
          recurring.filter((_, index) => (heldAt[index] ?? -1) < steps / 2),
          waited,
          met && done ? 'settled' : 'unsettled',
        );
      } else this.take(this.overdueMove() ?? move);
    }
    return this;
  }

  /** The next in the order of time, or else a spontaneous event. Undefined when nothing can happen. */
  orderlyMove(random: Random, whimFirst: boolean): Move | undefined {
    const { simulation, referee } = this;
    if (simulation.faultIsNext()) return { kind: 'next' };
    const first = referee.first();
    const commands = whimFirst || !first ? referee.spontaneous() : [];
    const command = commands.length > 0 ? commands[random.below(commands.length)] : undefined;
    if (command) return { kind: 'fault', fault: { kind: 'send', ...command } };
    if (first) return { kind: 'deliver', id: first.id };
    return simulation.due.length === 0 && !simulation.quiet ? { kind: 'next' } : undefined;
  }

  /** Keeps a run fair where the order of time would not be. */
  private overdueMove(): Move | undefined {
    const { referee, standstill } = this;
    const at = referee.first()?.at ?? -1;
    standstill.steps = at === standstill.at ? standstill.steps + 1 : 1;
    standstill.at = at;
    if (standstill.steps % STANDSTILL_STEPS !== 0) return undefined;
    const later = referee.eligible().find((entry) => entry.at > at);
    return later && { kind: 'deliver', id: later.id };
  }

  private conclude(lapsed: readonly Claim[], situation: string, otherwise: Run['ending']): void {
    this.ending = otherwise;
    const failures = [...this.unmet, ...lapsed].map((goal): Failure => {
      const { property, reason } = violation(
        goal,
        ask(goal, this.simulation.world, this.simulation.audit, true),
      );
      return { kind: 'liveness', property, reason: `${situation}, and ${reason}` };
    });
    if (failures.length > 0) this.fail(failures);
  }

  private fail(failures: readonly Failure[]): void {
    this.failures = failures;
    this.ending = 'failed';
  }
}

function withChoices({ choices: _dictated, ...move }: Move, choices: readonly Choice[]): Move {
  return choices.length > 0 ? Object.assign(move, { choices: choices.map(({ picked }) => picked) }) : move;
}
