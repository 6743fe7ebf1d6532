import type { Warning } from '../../kernel/rules/breaches.ts';
import type { System } from '../../kernel/system.ts';
import { validateSystem } from '../../kernel/validate.ts';
import { isGoal } from '../ask.ts';
import { nondeterminism, SOURCES_OF_NONDETERMINISM } from '../failure.ts';
import { Budget, sourceOf, type CheckOptions } from '../options.ts';
import {
  addOffer,
  counterexample,
  coverage,
  emptyOffer,
  NOTHING_CHECKED,
  warningsOf,
  type CheckOutcome,
  type Evidence,
} from '../outcome.ts';
import { systemFor, type Subject } from '../playback.ts';
import type { RunSource } from '../saved-run.ts';
import { explore, type Exploration } from './exploration.ts';
import type { Finding, Graph } from './graph.ts';
import { inflation } from './inflation.ts';
import { limitsOf, omissionsOf, quoted } from './limits.ts';
import { Unrepeatable } from './member.ts';
import { movesOf } from './moves.ts';
import type { Action } from './space.ts';

const faultNames: Partial<Record<Action, string>> = { drop: 'loss', redeliver: 'duplication' };
const UNDER_SYMMETRY = 'under symmetry';
const AMID_COPIES = 'on this duplicating network, whose copies a search does not count as a run does';

/** An outcome without its warnings, and what it takes to pool it with others. */
export interface Search {
  readonly outcome: CheckOutcome;
  readonly warnings: ReadonlyMap<string, Warning>;
  readonly taken: ReadonlySet<string>;
  readonly rulings: ReadonlySet<string>;
}

/** The finding as the kernel plays it. Undefined if it may come only from the way in which a search holds copies. */
function evidenceOf(
  subject: Subject,
  source: RunSource,
  { space, judge }: Graph,
  finding: Finding,
): Evidence | undefined {
  const { failure, path } = finding;
  if (failure.kind === 'liveness' && path.some(({ approximate }) => approximate)) return undefined;
  for (const terse of failure.kind === 'liveness' ? [false] : [true, false]) {
    const { moves, loopStart } = movesOf(systemFor(subject, source), space, finding, source.seed, { terse });
    const evidence = counterexample(subject, source, moves, failure, loopStart);
    if (evidence) return evidence;
  }
  // The kernel may differ through a rule that only it can break, as where a monitor remembers part of a context.
  movesOf(systemFor(subject, source), space, finding, source.seed, { audited: true });
  if (space.isSet && judge.flightReaders.has(failure.property)) return undefined;
  return {
    failure: nondeterminism(
      `the search found that "${failure.property}" fails (${failure.reason}), but not when it took the same ` +
        'steps again: something depends on state outside the contexts, or on an order ' +
        'that explore.unorderedCollections promises to be free',
    ),
  };
}

/** `unjudged` gives the reason for each property that was left out. */
function outcomeOf(
  system: System,
  source: RunSource,
  { graph, audit, exhausted }: Exploration,
  evidence: Evidence | undefined,
  unjudged: ReadonlyMap<string, string>,
): CheckOutcome {
  const { space, judge } = graph;
  const fired = new Map([...graph.fired].map(([action, count]) => [faultNames[action] ?? action, count]));
  const { taken, recording } = space.hosts;
  const covered = coverage(addOffer(emptyOffer(), system), judge.reached, fired, taken, recording.rulings);
  const complete = !evidence && !exhausted && unjudged.size === 0;
  const limits = limitsOf(system, graph, audit);
  const excuses = [...new Set(unjudged.values())].map(
    (why) =>
      `Not judged ${why}: ${quoted([...unjudged.keys()].filter((name) => unjudged.get(name) === why)).join(', ')}.`,
  );
  return {
    ok: complete && graph.size > 0 && covered.sometimes.every(({ reached }) => reached),
    complete,
    name: source.scenario,
    seed: source.seed,
    states: graph.size,
    depth: graph.depthOf(graph.size - 1),
    steps: graph.steps,
    ...evidence,
    ...covered,
    ...(exhausted && { exhausted, inflation: inflation(graph) }),
    remarks: [
      ...omissionsOf(graph),
      ...limits,
      ...excuses,
      ...(graph.size === 0 && !evidence ? [NOTHING_CHECKED] : []),
    ],
    limits,
    unjudged: [...unjudged.keys()],
  };
}

function unrepeatable({ scenario, seed }: RunSource, { message }: Unrepeatable): CheckOutcome {
  return {
    ...{ ok: false, complete: false, name: scenario, seed, states: 0, depth: 0, steps: 0 },
    failure: nondeterminism(`${message}; ${SOURCES_OF_NONDETERMINISM}`),
    ...coverage(emptyOffer(), new Set(), new Map(), new Set(), new Set()),
    ...{ remarks: [], limits: [], unjudged: [] },
  };
}

export function searchWithin(subject: Subject, options: CheckOptions, budget: Budget): Search {
  const source = sourceOf(subject, options);
  const system = systemFor(subject, source);
  validateSystem(system);
  const { properties = [] } = system;
  const goals = properties.filter(isGoal);
  const unjudged = new Map(options.symmetry ? goals.map(({ name }) => [name, UNDER_SYMMETRY]) : []);
  try {
    for (;;) {
      const judged = { ...system, properties: properties.filter(({ name }) => !unjudged.has(name)) };
      const exploration = explore(judged, options, budget);
      const { graph, audit, finding } = exploration;
      const evidence = finding && evidenceOf(subject, source, graph, finding);
      if (!finding || evidence) {
        const outcome = outcomeOf(system, source, exploration, evidence, unjudged);
        const { taken, recording } = graph.space.hosts;
        return { outcome, warnings: audit.breaches.warnings, taken, rulings: recording.rulings };
      }
      unjudged.set(finding.failure.property, AMID_COPIES);
    }
  } catch (error) {
    if (error instanceof Unrepeatable)
      return {
        outcome: unrepeatable(source, error),
        warnings: new Map(),
        taken: new Set(),
        rulings: new Set(),
      };
    throw error;
  }
}

export function search(subject: Subject, options: CheckOptions): CheckOutcome {
  const { outcome, warnings } = searchWithin(subject, options, new Budget(options));
  const { failure, exhausted } = outcome;
  return { ...outcome, warnings: warningsOf(warnings, failure || exhausted ? undefined : outcome) };
}
