/** Finds a saved move again in a protocol that has changed. */
import type { Due, Move } from '../kernel/moves.ts';
import type { Checkpoint, Simulation } from '../kernel/simulation.ts';
import { fingerprint } from './fingerprint.ts';
import type { Referee } from './generated/referee.ts';
import type { SavedRun } from './saved-run.ts';
import { findTopic } from './topic.ts';

/** Whether the checker could make this move now. */
export function isAllowed(referee: Referee, move: Move): boolean {
  if (move.kind === 'fault') return referee.permits(move.fault);
  if (!('id' in move)) return true;
  const entry = referee.simulation.due.find(({ id }) => id === move.id);
  return move.kind === 'deliver' ? !!entry && referee.mayGo(entry) : referee.mayTamper(move.kind);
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
export function adapt(referee: Referee, saved: SavedRun, index: number): Move | undefined {
  const move = saved.moves[index];
  if (!move || (saved.checked && move.kind !== 'deliver' && !isAllowed(referee, move))) return undefined;
  if (!('id' in move)) return move;
  const { simulation } = referee;
  const topic = saved.topics?.[index];
  const may = (entry: Due): boolean => move.kind === 'drop' || referee.mayGo(entry);
  const ids = topic ? [] : simulation.due.filter(may).map(({ id }) => id);
  const id = topic
    ? findTopic(simulation.subjects(move.kind), topic, move.id, may)?.id
    : (findByFingerprint(
        simulation,
        move,
        saved,
        index,
        ids.sort((a, b) => a - b),
      ) ?? ids.find((each) => each === move.id));
  return id === undefined ? undefined : { ...move, id };
}
