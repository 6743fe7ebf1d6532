import { InputError } from '../errors.ts';
import type { Move, Step } from '../kernel/moves.ts';
import { Simulation } from '../kernel/simulation.ts';
import type { System } from '../kernel/system.ts';
import { systemOf } from '../scenario/run.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { atRest } from './ask.ts';
import { deadlock, thrown, type Failure } from './failure.ts';
import { fingerprint } from './fingerprint.ts';
import { runFormat, type RunSource, type SavedRun } from './saved-run.ts';

/** What is checked or replayed: a family of systems, or just one. */
export type Subject = Scenario | System;

export function systemFor(
  subject: Subject,
  { settings, seed }: Pick<RunSource, 'settings' | 'seed'>,
): System {
  if (!('actors' in subject)) return systemOf(subject, settings, seed);
  if (Object.keys(settings).length > 0) throw new InputError('only a scenario takes settings, not a system');
  return subject;
}

interface Playback {
  readonly simulation: Simulation;
  /** A step that threw is not among them. */
  readonly steps: readonly Step[];
  readonly fingerprints: readonly string[];
  /** What the last move broke or threw. */
  readonly failures: readonly Failure[];
  /** Why the move after the last fingerprint could not be made. */
  readonly refusal?: string;
}

/** Makes the moves on a fresh simulation, as far as they go. */
export function play(subject: Subject, source: RunSource, moves: readonly Move[]): Playback {
  const { seed, logical } = source;
  const simulation = new Simulation(systemFor(subject, source), { seed, logical });
  const steps: Step[] = [];
  const fingerprints: string[] = [];
  const played = { simulation, steps, fingerprints };
  for (const move of moves) {
    try {
      const step = simulation.step(move);
      steps.push(step);
      fingerprints.push(fingerprint(simulation, step, logical));
    } catch (error) {
      if (error instanceof InputError) return { ...played, failures: [], refusal: error.message };
      fingerprints.push('thrown');
      return { ...played, failures: [thrown(error)] };
    }
  }
  return { ...played, failures: simulation.violations.map((broken) => ({ kind: 'invariant', ...broken })) };
}

/** The first step at which two runs differ, if any. */
export function firstDifference(a: readonly string[], b: readonly string[]): number | undefined {
  const index = a.findIndex((print, step) => print !== b[step]);
  if (index >= 0) return index;
  return b.length > a.length ? a.length : undefined;
}

/** The failure as the played run shows it, or undefined if the run does not end in it. */
export function confirm({ simulation, failures }: Playback, expected: Failure): Failure | undefined {
  const { system, world } = simulation;
  if (expected.kind === 'deadlock')
    return simulation.spontaneous().length > 0 ? undefined : deadlock(system, world);
  if (expected.kind !== 'liveness') return failures.find(({ property }) => property === expected.property);
  const goal = system.properties?.find(({ name }) => name === expected.property);
  if (goal?.kind !== 'eventually' && goal?.kind !== 'alwaysEventually') return undefined;
  return goal.test(world) !== true || goal.test(atRest(world)) !== true ? expected : undefined;
}

/** Makes a saved run of these moves. `formatRun` turns it into text. */
export function recordRun(subject: Subject, source: RunSource, moves: readonly Move[]): SavedRun {
  const { fingerprints, failures, refusal } = play(subject, source, moves);
  if (refusal) throw new InputError(`step ${fingerprints.length} cannot be taken: ${refusal}`);
  const { scenario, file, shelf, settings, seed, logical } = source;
  const start = { scenario, file, shelf, settings, seed, logical };
  return {
    ...runFormat,
    ...start,
    moves: moves.slice(0, fingerprints.length),
    fingerprints,
    violation: failures[0],
  };
}

export interface Replay {
  /** As the last step left it. */
  readonly simulation: Simulation;
  readonly steps: readonly Step[];
  readonly violation: Failure | undefined;
}

/** Repeats a saved run exactly, or throws an `InputError` that says where the protocol now differs. */
export function replay(subject: Subject, run: SavedRun): Replay {
  const changed = (how: string): InputError =>
    new InputError(
      `${run.scenario} has changed since this run was saved: ${how}; check it again for a new run`,
    );
  let playback: Playback;
  try {
    playback = play(subject, run, run.moves);
  } catch (error) {
    throw error instanceof InputError ? changed(`it refuses the saved settings (${error.message})`) : error;
  }
  const { simulation, steps, fingerprints, failures, refusal } = playback;
  const differing = firstDifference(fingerprints, run.fingerprints);
  if (differing !== undefined) {
    const [first] = steps[differing]?.deliveries ?? [];
    const detail = first ? `now ${first.event.type} at ${first.to}` : (refusal ?? failures[0]?.reason);
    throw changed(`step ${differing} is the first that differs${detail ? ` (${detail})` : ''}`);
  }
  const violation = run.violation ? confirm(playback, run.violation) : failures[0];
  if (run.violation && !violation)
    throw changed(`its steps are the same, but they no longer violate "${run.violation.property}"`);
  return { simulation, steps, violation };
}
