import type { Rulings } from '../../kernel/executors/clauses.ts';
import type { Move } from '../../kernel/moves.ts';
import type { Audit } from '../../kernel/rules/audit.ts';
import { RuleError, type Warning } from '../../kernel/rules/breaches.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { ask, isGoal, type Claim } from '../ask.ts';
import { nondeterminism, SOURCES_OF_NONDETERMINISM, type Failure } from '../failure.ts';
import { addOffer, emptyOffer, type Offer } from '../outcome.ts';
import { firstDifference, play, type Subject } from '../playback.ts';
import type { RunSource } from '../saved-run.ts';
import { endedAtOnce } from './boundary.ts';
import type { Cases, Draw } from './cases.ts';
import { heals } from './referee.ts';
import { sighter, type Sightings, type Way } from './restarts.ts';
import type { Run } from './run.ts';

/** One run in this many is repeated, to detect nondeterminism. */
const REPEAT_PERIOD = 64;
/** One run in this many is audited throughout. The others share the little that a timed run gets. */
const AUDIT_PERIOD = 2048;
/** What "throughout" may cost, since a run can have ten thousand steps. */
const WHOLE_RUN_VALUES = 3e6;

/** A stretch of a campaign's runs, as plain data for a thread. */
export interface Batch {
  readonly from: number;
  readonly to: number;
  /** The `sometimes` that need no more testing. */
  readonly reached: ReadonlySet<string>;
  /** By run, where each restart begins. */
  readonly ways?: ReadonlyMap<number, Way>;
}

/** What came of a batch. It ends with its first failure. */
export interface Tally {
  readonly offer: Offer;
  readonly reached: Set<string>;
  /** Each transition that ran, with the run and the step in which it first did. */
  readonly taken: Map<string, readonly [run: number, step: number]>;
  readonly rulings: Rulings;
  readonly warnings: Map<string, Warning>;
  readonly fired: Map<string, number>;
  readonly sightings: Sightings;
  /** For each liveness property, the runs that were judged for it. */
  readonly judged: Map<string, number>;
  /** A run has `begun` if its start lies within the boundary. A restart is never `cutAtOnce`, so they are counted apart. */
  readonly counts: Record<
    'runs' | 'restarts' | 'begun' | 'steps' | 'cut' | 'cutAtOnce' | 'unsettled',
    number
  >;
  failed?: { readonly number: number; readonly failure: Failure } | undefined;
}

export function emptyTally(reached: Iterable<string> = []): Tally {
  const counts = { runs: 0, restarts: 0, begun: 0, steps: 0, cut: 0, cutAtOnce: 0, unsettled: 0 };
  return {
    offer: emptyOffer(),
    reached: new Set(reached),
    taken: new Map(),
    rulings: new Set(),
    warnings: new Map(),
    fired: new Map(),
    sightings: new Map(),
    judged: new Map(),
    counts,
  };
}

export function add(counts: Map<string, number>, key: string, amount = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}

/** Plays a run's moves twice more, each time on a system built afresh. */
function unrepeatable(subject: Subject, source: RunSource, run: Run): Failure | undefined {
  const [first, second] = [play(subject, source, run.moves), play(subject, source, run.moves)];
  if (first.breach) throw first.breach;
  const last = first.fingerprints.length - (first.refusal ? 0 : 1);
  const [broke] = run.failures;
  const expected = broke?.kind === 'invariant' || broke?.kind === 'throw' ? broke.property : undefined;
  const endsAlike =
    first.simulation.digest === run.simulation.digest &&
    !first.refusal &&
    (run.ending === 'cut' || first.failures[0]?.property === expected);
  const index = Math.min(
    firstDifference(first.fingerprints, second.fingerprints) ?? Infinity,
    endsAlike ? Infinity : last,
  );
  if (index === Infinity) return undefined;
  const [delivery] = first.steps[index]?.deliveries ?? [];
  const where =
    index === 0
      ? ', which starts the actors,'
      : delivery
        ? `, in which ${delivery.to} handles ${delivery.event.type},`
        : '';
  return nondeterminism(
    `step ${index}${where} is the first that differs when a run is repeated; ${SOURCES_OF_NONDETERMINISM}`,
  );
}

/** Takes a failing run again under the audit, so that a broken rule is refused as such, and not shown as a counterexample. */
function auditFailure(cases: Cases, draw: Draw, { kind }: Failure, audit: Audit): void {
  // An object from outside shows only when it comes into a context again.
  for (let left = kind === 'nondeterminism' ? 2 : 1; left > 0; left--) {
    audit.allow(WHOLE_RUN_VALUES);
    const { simulation } = cases.run(draw, audit);
    audit.conclude(simulation.world.actors);
  }
  const instance = [...audit.breaches.warnings.values()].find(({ rule }) => rule === 'instance');
  if (instance && kind === 'nondeterminism') throw new RuleError(instance.text);
}

/** Once it is `outOfTime` it stops, with the tally that a shorter batch would have. */
export function runBatch(
  cases: Cases,
  { from, to, reached, ways = new Map() }: Batch,
  outOfTime = () => false,
): Tally {
  const tally = emptyTally(reached);
  const { counts, fired } = tally;
  const audit = cases.newAudit();
  const taken = new Set<string>();
  let number = from;
  const noteFirsts = ({ steps }: Simulation): void => {
    if (taken.size === tally.taken.size) return;
    for (const name of [...taken].slice(tally.taken.size)) tally.taken.set(name, [number, steps - 1]);
  };
  const machines = new Set<object>();
  let sought: Claim[] = [];
  const after = (move: Move, { world }: Simulation): void => {
    if (move.kind === 'drop') add(fired, 'loss');
    else if (move.kind === 'duplicate') add(fired, 'duplication');
    else if (move.kind === 'fault' && (move.fault.kind === 'restart' || !heals(move.fault)))
      add(fired, move.fault.kind);
    for (const claim of sought) {
      if (ask(claim, world, audit) !== true) continue;
      tally.reached.add(claim.name);
      sought = sought.filter((other) => other !== claim);
    }
  };
  for (; number < to && !tally.failed && (number === from || !outOfTime()); number++) {
    const draw = cases.draw(number, ways.get(number));
    const { settings, seed } = draw;
    const system = cases.system(settings, seed);
    addOffer(tally.offer, system, machines);
    sought = (system.properties ?? []).filter(
      (property): property is Claim => property.kind === 'sometimes' && !tally.reached.has(property.name),
    );
    const whole = number % AUDIT_PERIOD === 0;
    if (whole) audit.allow(WHOLE_RUN_VALUES);
    const run = cases.run(
      draw,
      audit,
      {
        taken,
        rulings: tally.rulings,
        before: (_, simulation) => noteFirsts(simulation),
        after,
        ...(cases.mix.includes('restarts') && { pause: sighter(tally.sightings, number, ways.get(number)) }),
      },
      system,
    );
    if (whole) audit.allow();
    noteFirsts(run.simulation);
    counts.runs++;
    if (run.ending !== 'cut' || run.moves.length > 1) counts.begun++;
    if (ways.has(number)) counts.restarts++;
    else if (endedAtOnce(run)) counts.cutAtOnce++;
    for (const goal of system.properties ?? [])
      if (isGoal(goal)) add(tally.judged, goal.name, +run.judged(goal));
    counts.steps += run.moves.length;
    if (run.ending === 'cut' || run.ending === 'unsettled') counts[run.ending]++;
    const repeated = run.ending === 'failed' || number % REPEAT_PERIOD === 0 || number < 4;
    const failure =
      (repeated && unrepeatable(cases.subject, cases.sourceOf(settings, seed), run)) || run.failures[0];
    if (!failure) continue;
    tally.failed = { number, failure };
    auditFailure(cases, draw, failure, audit);
  }
  audit.conclude();
  return { ...tally, warnings: audit.breaches.warnings };
}
