/** Takes a changed protocol through the moves of a saved run, as far as they apply. */
import { InputError } from '../errors.ts';
import type { Due, Move } from '../kernel/moves.ts';
import { Audit } from '../kernel/rules/audit.ts';
import { ruleErrorIn } from '../kernel/rules/breaches.ts';
import type { Checkpoint, Simulation } from '../kernel/simulation.ts';
import type { Failure } from './failure.ts';
import { fingerprint } from './fingerprint.ts';
import { Referee } from './generated/referee.ts';
import { DEFAULT_SETTLE_STEPS, Run } from './generated/run.ts';
import { play, savedRunOf, simulationOf, systemFor, type Subject } from './playback.ts';
import type { SavedRun } from './saved-run.ts';
import { findTopic } from './topic.ts';

export interface Followed {
  readonly run: SavedRun;
  /** How many of the saved moves were made. */
  readonly applied: number;
  /** How many steps it then took to settle. */
  readonly settling: number;
}

/** Whether the checker could make this move now. */
function isAllowed(referee: Referee, move: Move): boolean {
  if (move.kind === 'fault') return referee.permits(move.fault);
  if (!('id' in move)) return true;
  const entry = referee.simulation.due.find(({ id }) => id === move.id);
  return move.kind === 'deliver' ? !!entry && referee.mayGo(entry) : referee.mayTamper(move.kind);
}

/** The first step of a checker's run that the system now rules out, as a FIFO network or a patient timer may. */
export function firstForbidden(
  subject: Subject,
  saved: SavedRun,
  before = saved.moves.length,
): number | undefined {
  const referee = new Referee(simulationOf(subject, saved));
  for (const [index, move] of saved.moves.slice(0, saved.checked ? before : 0).entries()) {
    if (!isAllowed(referee, move)) return index;
    // The last may throw.
    if (index + 1 < before) referee.step(move);
  }
  return undefined;
}

/** Without a topic, a move is known again by its fingerprint, where the change has left its step alone. */
function findByFingerprint(
  simulation: Simulation,
  move: Move,
  saved: SavedRun,
  index: number,
  ids: readonly number[],
): number | undefined {
  let before: Checkpoint;
  try {
    before = simulation.checkpoint();
  } catch {
    // A context holds an instance of a class.
    return undefined;
  }
  return ids.find((id) => {
    try {
      const step = simulation.step({ ...move, id } as Move);
      return fingerprint(simulation, step, saved.logical) === saved.fingerprints[index];
    } catch {
      return false;
    } finally {
      before.restore();
    }
  });
}

/** A saved move as it can be made now. It must be one that the checker could make, so that a violation is a real one. */
function adapt(referee: Referee, saved: SavedRun, index: number): Move | undefined {
  const move = saved.moves[index];
  if (!move || (saved.checked && move.kind !== 'deliver' && !isAllowed(referee, move))) return undefined;
  if (!('id' in move)) return move;
  const { simulation } = referee;
  const topic = saved.topics?.[index];
  const may = (entry: Due): boolean => move.kind === 'drop' || referee.mayGo(entry);
  const ids = topic ? [] : simulation.due.filter(may).map(({ id }) => id);
  const id = topic
    ? findTopic(simulation.due, topic, move.id, may)?.id
    : (findByFingerprint(
        simulation,
        move,
        saved,
        index,
        ids.sort((a, b) => a - b),
      ) ?? ids.find((each) => each === move.id));
  return id === undefined ? undefined : { ...move, id };
}

/** The steps before `parting` are known to be as they were. */
function applicable(subject: Subject, saved: SavedRun, parting: number): Move[] {
  const referee = new Referee(simulationOf(subject, saved));
  const moves: Move[] = [];
  for (const [index, recorded] of saved.moves.entries()) {
    const move = index < parting ? recorded : adapt(referee, saved, index);
    try {
      if (move) referee.step(move);
    } catch (error) {
      if (ruleErrorIn(error)) throw error;
      if (error instanceof InputError) continue;
      return [...moves, move as Move];
    }
    if (move) moves.push(move);
    if (move && index >= parting && referee.simulation.violations.length > 0) break;
  }
  return moves;
}

/** That a run never gets there shows only once it has had its time, as in a generated run. */
function settled(subject: Subject, saved: SavedRun, moves: readonly Move[]): Run {
  const { seed, logical } = saved;
  const run = new Run(systemFor(subject, saved), { seed, logical, audit: new Audit('numbers') });
  for (const move of moves) run.take(move);
  return run.settle(DEFAULT_SETTLE_STEPS);
}

export function follow(subject: Subject, saved: SavedRun, parting: number): Followed {
  let moves: readonly Move[] = applicable(subject, saved, parting);
  const applied = moves.length;
  let ending: Failure | undefined;
  if (saved.violation?.kind === 'liveness' || saved.violation?.kind === 'deadlock') {
    const run = settled(subject, saved, moves);
    if (run.moves.length >= applied) moves = run.moves;
    ending = run.failures.find(({ property }) => property === saved.violation?.property) ?? run.failures[0];
  }
  const playback = play(subject, saved, moves);
  const same = playback.failures.find(({ property }) => property === saved.violation?.property);
  const run = savedRunOf(saved, moves, playback, same ?? playback.failures[0] ?? ending);
  return { run, applied, settling: moves.length - applied };
}
