/** Takes a changed protocol through the moves of a saved run, as far as they apply. */
import { InputError } from '../errors.ts';
import type { Move } from '../kernel/moves.ts';
import { Audit } from '../kernel/rules/audit.ts';
import { ruleErrorIn } from '../kernel/rules/breaches.ts';
import type { Failure } from './failure.ts';
import { Referee } from './generated/referee.ts';
import { DEFAULT_SETTLE_STEPS, Run } from './generated/run.ts';
import { play, savedRunOf, simulationOf, systemFor, type Subject } from './playback.ts';
import type { SavedRun } from './saved-run.ts';
import { findTopic, type Topic } from './topic.ts';

export interface Followed {
  readonly run: SavedRun;
  /** How many of the saved moves were made. */
  readonly applied: number;
  /** How many steps it then took to settle. */
  readonly settling: number;
}

/** The move as it can be made now. It must be one that the checker could make, so that a violation is a real one. */
function adapt(referee: Referee, move: Move, topic: Topic | null | undefined): Move | undefined {
  if (!('id' in move)) return move;
  const { due } = referee.simulation;
  const may = (entry: (typeof due)[number]): boolean => move.kind === 'drop' || referee.mayGo(entry);
  const entry = topic
    ? findTopic(due, topic, move.id, may)
    : due.find((each) => each.id === move.id && may(each));
  return entry && { ...move, id: entry.id };
}

/** The steps before `parting` are known to be as they were. */
function applicable(subject: Subject, saved: SavedRun, parting: number): Move[] {
  const referee = new Referee(simulationOf(subject, saved));
  const moves: Move[] = [];
  for (const [index, recorded] of saved.moves.entries()) {
    const move = index < parting ? recorded : adapt(referee, recorded, saved.topics?.[index]);
    try {
      if (move) referee.step(move);
    } catch (error) {
      if (ruleErrorIn(error)) throw error;
      if (error instanceof InputError) continue;
      return [...moves, move as Move];
    }
    // Without topics, the numbers of the later moves no longer mean what they did.
    if (!move && !saved.topics) break;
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
