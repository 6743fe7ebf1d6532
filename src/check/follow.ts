/** Takes a changed protocol through the moves of a saved run, as far as they apply. */
import { InputError } from '../errors.ts';
import { asMessage } from '../kernel/envelope.ts';
import type { Due, Move } from '../kernel/moves.ts';
import { Audit } from '../kernel/rules/audit.ts';
import { ruleErrorIn } from '../kernel/rules/breaches.ts';
import { adapt, isAllowed } from './adapt.ts';
import type { Failure } from './failure.ts';
import { Referee } from './generated/referee.ts';
import { DEFAULT_SETTLE_STEPS, Run } from './generated/run.ts';
import { play, savedRunOf, simulationOf, systemFor, type Playback, type Subject } from './playback.ts';
import type { SavedRun } from './saved-run.ts';

/** How many steps that the record knows nothing of may come before one of its moves. */
const MOST_NEW_STEPS = 20;

export interface Followed {
  readonly run: SavedRun;
  readonly playback: Playback;
  /** How many of the saved moves were made, and the steps of those that could not be. */
  readonly applied: number;
  readonly leftOut: readonly number[];
}

interface Course extends Omit<Followed, 'run' | 'playback'> {
  readonly moves: readonly Move[];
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

/** The steps before `parting` are known to be as they were. With `bridging`, a move waits for what the change has added. */
function courseOf(subject: Subject, saved: SavedRun, parting: number, bridging: boolean): Course {
  const referee = new Referee(simulationOf(subject, saved, 'numbers'));
  const course = { moves: [] as Move[], applied: 0, leftOut: [] as number[] };
  const known = new Set(saved.topics?.map((topic) => `${topic?.to} ${topic?.type}`));
  const isNew = (entry: Due): boolean => !known.has(`${asMessage(entry).to} ${entry.event.type}`);
  let ended = false;
  const make = (move: Move, mayEnd = true): boolean => {
    try {
      referee.step(move);
      ended = mayEnd && referee.simulation.violations.length > 0;
    } catch (error) {
      if (ruleErrorIn(error)) throw error;
      if (error instanceof InputError) return false;
      ended = true;
    }
    return course.moves.push(move) > 0;
  };
  for (let index = 0; index < saved.moves.length && !ended; index++) {
    let move = index < parting ? saved.moves[index] : adapt(referee, saved, index);
    for (let left = bridging ? MOST_NEW_STEPS : 0; !move && left > 0 && !ended; left--) {
      const entry = referee.eligible().find(isNew);
      if (!entry) break;
      make({ kind: 'deliver', id: entry.id });
      move = ended ? undefined : adapt(referee, saved, index);
    }
    if (move && make(move, index >= parting)) course.applied++;
    else course.leftOut.push(index);
  }
  return course;
}

/** With `settling`, the run then has its time as a generated one does, which alone shows that it never gets somewhere. */
function ending(
  subject: Subject,
  saved: SavedRun,
  { moves, ...counts }: Course,
  settling: boolean,
): Followed {
  const { seed, logical, violation } = saved;
  let failures: readonly Failure[] = [];
  if (settling) {
    const run = new Run(systemFor(subject, saved), { seed, logical, audit: new Audit('numbers') });
    for (const move of moves) run.take(move);
    if (run.settle(DEFAULT_SETTLE_STEPS).moves.length >= moves.length) ({ moves, failures } = run);
  }
  const playback = play(subject, saved, moves);
  const found = [...playback.failures, ...failures];
  const failure = found.find(({ property }) => property === violation?.property) ?? found[0];
  return { run: savedRunOf(saved, moves, playback, failure), playback, ...counts };
}

export function follow(subject: Subject, saved: SavedRun, parting: number): Followed {
  const { violation } = saved;
  const course = courseOf(subject, saved, parting, false);
  const plain = ending(
    subject,
    saved,
    course,
    violation?.kind === 'liveness' || violation?.kind === 'deadlock',
  );
  if (!violation || plain.run.violation || course.leftOut.length === 0) return plain;
  // A fault must not seem mended only because a step was added or a message renamed.
  const byNumber = { ...saved, topics: undefined };
  const others = [
    () => course,
    () => courseOf(subject, saved, parting, true),
    () => courseOf(subject, byNumber, parting, false),
  ];
  for (const other of others) {
    const followed = ending(subject, saved, other(), true);
    if (followed.run.violation?.property === violation.property) return followed;
  }
  return plain;
}
