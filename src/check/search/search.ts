import type { System } from '../../kernel/system.ts';
import { validateSystem } from '../../kernel/validate.ts';
import { Budget, sourceOf, type CheckOptions } from '../options.ts';
import {
  addOffer,
  counterexample,
  coverage,
  emptyOffer,
  NOTHING_CHECKED,
  type CheckOutcome,
  type Evidence,
} from '../outcome.ts';
import { nondeterminism } from '../failure.ts';
import { systemFor, type Subject } from '../replay.ts';
import type { RunSource } from '../saved-run.ts';
import { Graph, type Finding } from './graph.ts';
import { inflation } from './inflation.ts';
import { Liveness } from './liveness.ts';
import { movesOf } from './moves.ts';
import type { Action, Space } from './space.ts';

/** How many states pass between two looks at the clock and the memory. */
const PACE = 256;
const faultNames: Partial<Record<Action, string>> = { drop: 'loss', redeliver: 'duplication' };

class Exhausted extends Error {}

/** What the search leaves out of what the system declares. */
function remarksOn(system: System, { space, judge }: Graph, symmetric: boolean): string[] {
  const { allowed, drains } = space;
  const remarks: string[] = [];
  const goals = (system.properties ?? []).filter(
    ({ kind }) => kind === 'eventually' || kind === 'alwaysEventually',
  );
  const timed = allowed.kinds.filter((kind) => ['delay', 'hold', 'slow'].includes(kind));
  if (timed.length > 0)
    remarks.push(`Not injected: ${timed.join(', ')}. The search has no time, and tries every order anyway.`);
  if (allowed.kinds.includes('partition'))
    remarks.push(
      'Not explored: partition. A lossy network covers all that a partition can do to an invariant.',
    );
  if (system.timeline?.length) remarks.push('Not played: the timeline, since the search has no time.');
  if (symmetric && goals.length > 0)
    remarks.push(`Not judged under symmetry: ${goals.map(({ name }) => JSON.stringify(name)).join(', ')}.`);
  const awaits = Object.values(system.actors).some(({ awaited }) => awaited);
  if (!drains && (awaits || judge.goals.length > 0))
    remarks.push('This network repeats each message for ever, so liveness may rest on duplicates.');
  if (!drains && !allowed.lossy && judge.world.inFlightSeen)
    remarks.push('This network keeps each message for ever, so world.inFlight never empties again.');
  return remarks;
}

function evidenceOf(subject: Subject, source: RunSource, space: Space, finding: Finding): Evidence {
  const { failure } = finding;
  for (const terse of failure.kind === 'liveness' ? [false] : [true, false]) {
    const { moves, loopStart } = movesOf(systemFor(subject, source), space, finding, source.seed, terse);
    const evidence = counterexample(subject, source, moves, failure, loopStart);
    if (evidence) return evidence;
  }
  return {
    failure: nondeterminism(
      `the search found that "${failure.property}" fails (${failure.reason}), but not when it took the same ` +
        'steps again: something depends on state outside the contexts, or on an order ' +
        'that explore.unorderedCollections promises to be free',
    ),
  };
}

function closeFeeds({ space }: Graph): void {
  for (const { feed } of space.hosts.members.values()) feed?.close();
}

export function search(subject: Subject, options: CheckOptions): CheckOutcome {
  const source = sourceOf(subject, options);
  const system = systemFor(subject, source);
  validateSystem(system);
  const symmetric = options.symmetry ?? false;
  const budget = new Budget(options);
  let graph = new Graph(system, symmetric);
  const maxStates = options.budgets?.states ?? Infinity;
  let ticks = 0;
  const tick = (): void => {
    if (graph.size > maxStates) throw new Exhausted('states');
    if (++ticks % PACE !== 0) return;
    const spent = graph.full ? 'memory' : budget.spent(graph.bytes);
    if (spent) throw new Exhausted(spent);
    budget.report(() => ({ states: graph.size, queued: graph.size - graph.expanded, steps: graph.steps }));
  };

  let finding: Finding | undefined;
  let exhausted: CheckOutcome['exhausted'];
  try {
    while (!graph.failed && graph.expanded < graph.size) {
      tick();
      if (graph.space.mustDrain) {
        closeFeeds(graph);
        graph = new Graph(system, symmetric, true);
      } else graph.expandNext();
    }
    const { failed } = graph;
    finding = failed && { failure: failed.failure, path: [...graph.pathTo(failed.source), ...failed.last] };
    for (let goal = 0; !finding && goal < graph.judge.goals.length; goal++)
      finding = new Liveness(graph, goal, tick).find();
  } catch (error) {
    if (!(error instanceof Exhausted)) throw error;
    exhausted = error.message as CheckOutcome['exhausted'];
  }

  const { space, judge } = graph;
  const evidence = finding && evidenceOf(subject, source, space, finding);
  closeFeeds(graph);
  const fired = new Map([...graph.fired].map(([action, count]) => [faultNames[action] ?? action, count]));
  const covered = coverage(addOffer(emptyOffer(), system), judge.reached, fired, space.hosts.taken);
  const complete = !finding && !exhausted;
  const remarks = remarksOn(system, graph, symmetric);
  if (graph.size === 0 && !finding) remarks.push(NOTHING_CHECKED);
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
    remarks,
  };
}
