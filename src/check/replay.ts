import { InputError } from '../errors.ts';
import type { Step } from '../kernel/moves.ts';
import { RuleError } from '../kernel/rules/breaches.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Failure } from './failure.ts';
import { firstForbidden, follow } from './follow.ts';
import { describeParting } from './parting.ts';
import { confirm, firstDifference, play, type Playback, type Subject } from './playback.ts';
import type { SavedRun } from './saved-run.ts';

export interface ReplayOptions {
  /**
   * Whether a run whose protocol has changed follows its moves as far as they apply, or is refused. By default it
   * follows for the four shipped systems and their variants.
   */
  readonly follow?: boolean | undefined;
}

/** How a run has left its record. */
export interface Parting {
  /** The first step that differs. Missing if they are all the same, and only the verdict is not. */
  readonly step?: number;
  /** How many of the saved moves were made. */
  readonly movesApplied: number;
  /** All of that in words, with the step as it was and as it is. */
  readonly text: string;
}

export interface Replay {
  /** As the last step left it. */
  readonly simulation: Simulation;
  readonly steps: readonly Step[];
  readonly violation: Failure | undefined;
  /** The run as it goes now, which replays exactly. */
  readonly run: SavedRun;
  /** Set if the protocol has changed. */
  readonly parting?: Parting;
}

const hasChanged = ({ scenario }: SavedRun): string => `${scenario} has changed since this run was saved`;

function playSaved(subject: Subject, run: SavedRun): Playback {
  try {
    return play(subject, run, run.moves);
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof RuleError) throw error;
    throw new InputError(
      `${hasChanged(run)}: it refuses the saved settings (${error.message}); check it again for a new run`,
    );
  }
}

/** Undefined unless the playback is the run as it was saved. */
function exactly(run: SavedRun, playback: Playback): Replay | undefined {
  const { simulation, steps, fingerprints, failures } = playback;
  if (firstDifference(fingerprints, run.fingerprints) !== undefined) return undefined;
  const violation = run.violation ? confirm(playback, run.violation) : failures[0];
  return run.violation && !violation ? undefined : { simulation, steps, violation, run };
}

/** A run without a transcript may be from a swapmeet that tried parallel regions in the order of the document. */
function inDocumentOrder(subject: Subject, saved: SavedRun): Replay | undefined {
  const run = { ...saved, regionOrder: 'document' } as const;
  return saved.transcript === undefined ? exactly(run, playSaved(subject, run)) : undefined;
}

function difference(run: SavedRun, { steps, failures, refusal }: Playback, step: number | undefined): string {
  if (step === undefined)
    return `its steps are the same, but they no longer violate "${run.violation?.property}"`;
  const [first] = steps[step]?.deliveries ?? [];
  const detail =
    first && step > 0 ? `now ${first.event.type} at ${first.to}` : (refusal ?? failures[0]?.reason);
  return `step ${step} is the first that differs${detail ? ` (${detail})` : ''}`;
}

function followed(subject: Subject, saved: SavedRun, step: number | undefined, how: string): Replay {
  const result = follow(subject, saved, step ?? saved.moves.length);
  const { run, applied } = result;
  const { simulation, steps } = result.playback;
  const text = [`${hasChanged(saved)}: ${how}.`, ...describeParting(saved, result, step)].join('\n');
  const parting = { ...(step !== undefined && { step }), movesApplied: applied, text };
  return { simulation, steps, violation: run.violation, run, parting };
}

/** Repeats a saved run exactly. If the protocol has changed it follows, or throws an `InputError` that says where. */
export function replay(subject: Subject, run: SavedRun, options: ReplayOptions = {}): Replay {
  const playback = playSaved(subject, run);
  const follows = options.follow ?? ('shipped' in subject && subject.shipped);
  const step = firstDifference(playback.fingerprints, run.fingerprints);
  const forbidden = follows ? firstForbidden(subject, run, step) : undefined;
  if (forbidden !== undefined)
    return followed(subject, run, forbidden, `it no longer allows the move of step ${forbidden}`);
  const exact = exactly(run, playback) ?? inDocumentOrder(subject, run);
  if (exact) return exact;
  if (playback.breach) throw playback.breach;
  const how = difference(run, playback, step);
  if (follows) return followed(subject, run, step, how);
  throw new InputError(
    `${hasChanged(run)}: ${how}; add --follow to make its moves as far as they apply, or check it again for a new run`,
  );
}
