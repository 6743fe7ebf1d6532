import { compile } from '../kernel/executors/compile.ts';
import { machinesOf } from '../kernel/family/casting.ts';
import type { Move } from '../kernel/moves.ts';
import { nameOfProperty } from '../kernel/rules/audit.ts';
import { RuleError, type Warning } from '../kernel/rules/breaches.ts';
import type { System } from '../kernel/system.ts';
import type { Settings } from '../scenario/scenario.ts';
import { allowance } from './allowance.ts';
import type { Failure } from './failure.ts';
import { idleClauses, type IdleClause } from './idle-clauses.ts';
import { confirm, play, savedRunOf, type Subject } from './playback.ts';
import type { RunSource, SavedRun } from './saved-run.ts';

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
  /** The guard clauses that never decided anything. */
  readonly idleClauses?: readonly IdleClause[];
}

export interface Inflation {
  readonly what: string;
  readonly distinct: number;
}

/** The search of one drawn setting. */
interface Searched {
  /** What was drawn, with the user's own settings. */
  readonly settings: Settings;
  readonly states: number;
  readonly complete: boolean;
  readonly exhausted?: CheckOutcome['exhausted'];
}

/** Plain data, free of wall-clock values: the same inputs give the same outcome, unless time runs out. */
export interface CheckOutcome extends Partial<Evidence>, Coverage {
  /** Complete, with no failure, and with every `sometimes` reached. */
  readonly ok: boolean;
  /** Whether it judged every property in every state, or in every run asked for. A failure ends it early. */
  readonly complete: boolean;
  readonly name: string;
  readonly seed: number;
  readonly steps: number;
  /** The generated runs, or the drawn settings that were searched. */
  readonly runs?: number;
  /** Of drawn settings: how many searches were complete, and each search in turn. */
  readonly completed?: number;
  readonly searches?: readonly Searched[];
  /** Set if nearly all runs ended at once at the boundary, which leaves the check incomplete: how many did. */
  readonly cutShort?: number;
  /** Of a search: the distinct states, and the steps from the start to the farthest. */
  readonly states?: number;
  readonly depth?: number;
  /** The budget that ran out. */
  readonly exhausted?: 'states' | 'time' | 'memory' | undefined;
  /** What took the most distinct values in a search that ran out. */
  readonly inflation?: readonly Inflation[];
  /** What the check left out. */
  readonly remarks: readonly string[];
  /** Those remarks that name a way in which the system could still fail. */
  readonly limits?: readonly string[];
  /** Of a search: the names of the properties that it could not judge. */
  readonly unjudged?: readonly string[];
  /** The rules that were broken without harm to the verdict. */
  readonly warnings?: readonly string[];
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
  if (playback.breach) throw playback.breach;
  // The kernel judges all invariants at once, and a duplicate as a step of its own.
  const failure = playback.refusal ? undefined : (confirm(playback, expected) ?? playback.failures[0]);
  if (!failure) return undefined;
  const run = savedRunOf(
    source,
    moves,
    playback,
    failure,
    failure.kind === 'liveness' ? loopStart : undefined,
  );
  return { failure, counterexample: { ...run, checked: true }, transcript: run.transcript };
}

/** Given the coverage of a whole check, it refuses a case that may have been missed only for want of a clear verdict. */
export function warningsOf(warnings: ReadonlyMap<string, Warning>, covered?: Coverage): string[] {
  const missed = covered?.sometimes.filter(({ reached }) => !reached).map(nameOfProperty) ?? [];
  const vague = [...warnings.values()].find(
    ({ rule, culprit }) => rule === 'vagueGoal' && missed.includes(culprit),
  );
  if (vague) throw new RuleError(vague.text);
  return [...warnings.values()].map(({ text }) => text);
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
  for (const machine of Object.values(system.actors).flatMap((spec) => [...machinesOf(spec)])) {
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
  rulings: ReadonlySet<string>,
): Coverage {
  const transitionsNeverRun = [...offer.transitions].filter((name) => !taken.has(name));
  return {
    sometimes: [...offer.sometimes].map((name) => ({ name, reached: reached.has(name) })),
    faultsFired: Object.fromEntries([...offer.faults].map((kind) => [kind, fired.get(kind) ?? 0])),
    transitionsNeverRun,
    idleClauses: idleClauses(rulings, transitionsNeverRun),
  };
}
