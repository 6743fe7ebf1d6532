/** The checker's parts for a user's own fast-check properties. */
import fc, { type Arbitrary, type Command } from 'fast-check';
import { ViolationError } from '../../kernel/failures.ts';
import { describeFault } from '../../kernel/fault-text.ts';
import type { Fault } from '../../kernel/faults.ts';
import type { Move } from '../../kernel/moves.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { System } from '../../kernel/system.ts';
import type { Failure } from '../failure.ts';
import { faultDraws, resolveFault, type Schedule } from './generators.ts';
import { interfere } from './interfere.ts';
import { Referee } from './referee.ts';
import { DEFAULT_SETTLE_STEPS, Run } from './run.ts';

interface ScheduledRun {
  readonly simulation: Simulation;
  readonly moves: readonly Move[];
  readonly failure: Failure | undefined;
}

/** One run as `check` makes it: the schedule, and then the time to settle. */
export function runSchedule(system: System, schedule: Schedule, seed = 1): ScheduledRun {
  const { simulation, moves, failures } = interfere(new Run(system, { seed }), schedule).settle(
    DEFAULT_SETTLE_STEPS,
  );
  return { simulation, moves, failure: failures[0] };
}

type Chooser = (referee: Referee) => Move | undefined;

class MoveCommand implements Command<object, Simulation> {
  private readonly refereeOf: (simulation: Simulation) => Referee;
  private readonly choose: Chooser;
  private done = 'nothing';

  constructor(refereeOf: MoveCommand['refereeOf'], choose: Chooser) {
    this.refereeOf = refereeOf;
    this.choose = choose;
  }

  /** Only the simulation knows what is possible, so a command that finds nothing to do does nothing. */
  check(): boolean {
    return true;
  }

  run(_model: object, simulation: Simulation): void {
    const referee = this.refereeOf(simulation);
    if (simulation.steps === 0) simulation.advance(1);
    const move = this.choose(referee);
    this.done = move?.kind === 'fault' ? describeFault(move.fault) : (move?.kind ?? 'nothing');
    if (!move) return;
    const entry = simulation.due.find(({ id }) => 'id' in move && id === move.id);
    if (entry) this.done += ` ${entry.event.type} to ${entry.to.address}`;
    referee.step(move);
    const { violations, steps, nowMicros, seed } = simulation;
    if (violations[0]) throw new ViolationError(violations[0], steps - 1, nowMicros, seed);
  }

  toString(): string {
    return this.done;
  }
}

/**
 * Commands for `fc.commands`, beside your own, whose real system is a `Simulation`. Each makes a move that
 * the system allows, and throws if it breaks an invariant.
 */
export function moveCommands(): Arbitrary<Command<object, Simulation>>[] {
  const referees = new WeakMap<Simulation, Referee>();
  const refereeOf = (simulation: Simulation): Referee => {
    const referee = referees.get(simulation) ?? new Referee(simulation);
    referees.set(simulation, referee);
    return referee;
  };
  const commands = <T>(
    draws: Arbitrary<T>,
    choose: (referee: Referee, draw: T) => Move | undefined,
  ): Arbitrary<MoveCommand> =>
    draws.map((draw) => new MoveCommand(refereeOf, (referee) => choose(referee, draw)));
  const among = (moves: readonly Move[], pick: number): Move | undefined => moves[pick % moves.length];
  const injecting = (fault: Fault): Move => ({ kind: 'fault', fault });

  const progress = commands(fc.nat(63), (referee, pick) =>
    among(
      [
        ...referee.eligible().map(({ id }): Move => ({ kind: 'deliver', id })),
        ...referee.spontaneous().map((command) => injecting({ kind: 'send', ...command })),
      ],
      pick,
    ),
  );
  const tampering = commands(fc.nat(63), (referee, pick) => {
    const messages = referee.eligible().filter(({ purpose }) => purpose === 'message');
    const kinds = (['drop', 'duplicate'] as const).filter((kind) => referee.mayTamper(kind));
    return among(
      messages.flatMap(({ id }) => kinds.map((kind) => ({ kind, id }))),
      pick,
    );
  });
  const faulting = commands(faultDraws, (referee, draw) => {
    const fault = resolveFault(referee.allowed, referee.offline, draw);
    return fault && referee.permits(fault) ? injecting(fault) : undefined;
  });
  const healing = commands(fc.nat(63), (referee, pick) => {
    const restarts = referee.allowed.hosts.map((host): Fault => ({ kind: 'restart', host }));
    return among(
      [...referee.remedies(), ...restarts.filter((fault) => referee.permits(fault))].map(injecting),
      pick,
    );
  });
  // `fc.commands` draws evenly, and most steps should make progress.
  return [progress, progress, progress, progress, progress, tampering, faulting, healing];
}
