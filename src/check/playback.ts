import { InputError } from '../errors.ts';
import type { Move, Step } from '../kernel/moves.ts';
import { Audit } from '../kernel/rules/audit.ts';
import { ruleErrorIn, type Stakes } from '../kernel/rules/breaches.ts';
import { Simulation } from '../kernel/simulation.ts';
import type { System } from '../kernel/system.ts';
import { systemOf } from '../scenario/run.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { ask, atRest } from './ask.ts';
import { deadlock, NOTHING_MORE, thrown, type Failure } from './failure.ts';
import { fingerprint } from './fingerprint.ts';
import { withPreconditions } from './preconditions.ts';
import { runFormat, type RunSource, type SavedRun } from './saved-run.ts';
import { topicOf, type Topic } from './topic.ts';
import { transcript } from './transcript.ts';

/** What is checked or replayed: a family of systems, or just one. */
export type Subject = Scenario | System;

export function systemFor(
  subject: Subject,
  { settings, seed }: Pick<RunSource, 'settings' | 'seed'>,
): System {
  if (!('actors' in subject)) return withPreconditions(systemOf(subject, settings, seed));
  if (Object.keys(settings).length > 0) throw new InputError('only a scenario takes settings, not a system');
  return withPreconditions(subject);
}

export interface Playback {
  readonly simulation: Simulation;
  /** A step that threw is not among them. */
  readonly steps: readonly Step[];
  readonly fingerprints: readonly string[];
  readonly topics: readonly (Topic | null)[];
  /** Set if what the last move threw was the refusal of a broken rule. */
  readonly breach?: Error | undefined;
  /** What the last move broke or threw. */
  readonly failures: readonly Failure[];
  /** Why the move after the last fingerprint could not be made. */
  readonly refusal?: string;
}

/** The run as it starts. One that was saved only warns of a broken rule, since it must open as it always did. */
export function simulationOf(
  subject: Subject,
  source: RunSource,
  stakes: Stakes = 'moves' in source ? 'record' : 'numbers',
): Simulation {
  const { seed, logical, regionOrder } = source;
  return new Simulation(systemFor(subject, source), {
    seed,
    logical,
    regionOrder,
    audit: new Audit(stakes),
  });
}

/** Makes the moves on a fresh simulation, as far as they go. */
export function play(subject: Subject, source: RunSource, moves: readonly Move[]): Playback {
  const simulation = simulationOf(subject, source);
  const steps: Step[] = [];
  const fingerprints: string[] = [];
  const topics: (Topic | null)[] = [];
  const played = { simulation, steps, fingerprints, topics };
  for (const move of moves) {
    topics.push(topicOf(move, simulation));
    try {
      const step = simulation.step(move);
      steps.push(step);
      fingerprints.push(fingerprint(simulation, step, source.logical));
    } catch (error) {
      const breach = ruleErrorIn(error);
      if (error instanceof InputError && !breach) return { ...played, failures: [], refusal: error.message };
      fingerprints.push('thrown');
      return { ...played, failures: [thrown(error)], breach };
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
  const { system, world, audit } = simulation;
  if (expected.kind === 'deadlock')
    return simulation.spontaneous().length > 0 ? undefined : deadlock(system, world);
  if (expected.kind !== 'liveness') return failures.find(({ property }) => property === expected.property);
  if (expected.reason.startsWith(NOTHING_MORE) && simulation.spontaneous().length > 0) return undefined;
  const goal = system.properties?.find(({ name }) => name === expected.property);
  if (goal?.kind !== 'eventually' && goal?.kind !== 'alwaysEventually') return undefined;
  return ask(goal, world, audit) !== true || ask(goal, atRest(world), audit) !== true ? expected : undefined;
}

/** The moves as far as they were played. */
export function savedRunOf(
  source: RunSource,
  moves: readonly Move[],
  { simulation, steps, fingerprints, topics }: Playback,
  violation: Failure | undefined,
  loopStart?: number,
): SavedRun & { readonly transcript: string } {
  const { scenario, file, shelf, settings, seed, logical, regionOrder } = source;
  const run = {
    ...runFormat,
    ...{ scenario, ...(file !== undefined && { file }), ...(shelf && { shelf }), settings, seed, logical },
    ...(regionOrder && { regionOrder }),
    moves: moves.slice(0, fingerprints.length),
    fingerprints,
    ...(topics.some(Boolean) && { topics }),
    violation,
    ...(loopStart !== undefined && { loopStart }),
  };
  return { ...run, transcript: transcript(simulation.system, run, steps) };
}

/** Makes a saved run of these moves. `formatRun` turns it into text. */
export function recordRun(subject: Subject, source: RunSource, moves: readonly Move[]): SavedRun {
  const playback = play(subject, source, moves);
  const { fingerprints, failures, refusal } = playback;
  if (refusal) throw new InputError(`step ${fingerprints.length} cannot be taken: ${refusal}`);
  return savedRunOf(source, moves, playback, failures[0]);
}
