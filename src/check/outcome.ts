import { compile } from '../kernel/executors/compile.ts';
import type { Move } from '../kernel/moves.ts';
import type { System } from '../kernel/system.ts';
import { allowance } from './allowance.ts';
import type { Failure } from './failure.ts';
import { confirm, play, type Subject } from './replay.ts';
import { runFormat, type RunSource, type SavedRun } from './saved-run.ts';
import { transcript } from './transcript.ts';

export const NOTHING_CHECKED = 'Nothing was checked: the start lies outside the boundary.';

export interface Evidence {
  readonly failure: Failure;
  /** Missing only where the failure is that a run cannot be repeated. */
  readonly counterexample?: SavedRun;
  /** The counterexample as a message sequence. */
  readonly transcript?: string;
}

interface Coverage {
  readonly sometimes: readonly { readonly name: string; readonly reached: boolean }[];
  /** How often each kind of fault that the system allows was injected. */
  readonly faultsFired: Readonly<Record<string, number>>;
  readonly transitionsNeverRun: readonly string[];
}

export interface Inflation {
  readonly what: string;
  readonly distinct: number;
}

/** Plain data, free of wall-clock values: the same inputs give the same outcome, unless time runs out. */
export interface CheckOutcome extends Partial<Evidence>, Coverage {
  /** Complete, with no failure, and with every `sometimes` reached. */
  readonly ok: boolean;
  /** Whether it went through every state, or every run asked for. A failure ends it early. */
  readonly complete: boolean;
  readonly name: string;
  readonly seed: number;
  readonly steps: number;
  /** Of generated runs. */
  readonly runs?: number;
  /** Of a search: the distinct states, and the steps from the start to the farthest. */
  readonly states?: number;
  readonly depth?: number;
  /** The budget that ran out. */
  readonly exhausted?: 'states' | 'time' | 'memory' | undefined;
  /** What took the most distinct values in a search that ran out. */
  readonly inflation?: readonly Inflation[];
  /** What the check left out. */
  readonly remarks: readonly string[];
}

/** Plays the moves afresh. Undefined unless they do end in the failure. */
export function counterexample(
  subject: Subject,
  source: RunSource,
  moves: readonly Move[],
  expected: Failure,
  loopStart?: number,
): Required<Evidence> | undefined {
  const playback = play(subject, source, moves);
  const { simulation, steps, fingerprints, refusal } = playback;
  // The kernel judges all invariants at once, and a duplicate as a step of its own.
  const failure = refusal ? undefined : (confirm(playback, expected) ?? playback.failures[0]);
  if (!failure) return undefined;
  const loop = failure.kind === 'liveness' && loopStart !== undefined && { loopStart };
  const run = { ...runFormat, ...source, moves, fingerprints, violation: failure, ...loop };
  return { failure, counterexample: run, transcript: transcript(simulation.system, run, steps) };
}

/** What a system offers to be covered, each by name. */
export interface Offer {
  readonly sometimes: Set<string>;
  readonly faults: Set<string>;
  readonly transitions: Set<string>;
}

export function emptyOffer(): Offer {
  return { sometimes: new Set(), faults: new Set(), transitions: new Set() };
}

/** `seen` holds the machines whose transitions the offer has already. */
export function addOffer(offer: Offer, system: System, seen = new Set<object>()): Offer {
  const { kinds, lossy, duplicating } = allowance(system);
  for (const { kind, name } of system.properties ?? []) if (kind === 'sometimes') offer.sometimes.add(name);
  for (const kind of kinds) offer.faults.add(kind);
  if (lossy) offer.faults.add('loss');
  if (duplicating) offer.faults.add('duplication');
  for (const { machine } of Object.values(system.actors)) {
    if (seen.has(machine.config)) continue;
    seen.add(machine.config);
    for (const name of compile(machine).chart.transitionNames.values()) offer.transitions.add(name);
  }
  return offer;
}

export function coverage(
  offer: Offer,
  reached: ReadonlySet<string>,
  fired: ReadonlyMap<string, number>,
  taken: ReadonlySet<string>,
): Coverage {
  return {
    sometimes: [...offer.sometimes].map((name) => ({ name, reached: reached.has(name) })),
    faultsFired: Object.fromEntries([...offer.faults].map((kind) => [kind, fired.get(kind) ?? 0])),
    transitionsNeverRun: [...offer.transitions].filter((name) => !taken.has(name)),
  };
}
