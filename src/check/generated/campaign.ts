import type { Move } from '../../kernel/moves.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { ask, type Claim } from '../ask.ts';
import { nondeterminism, type Failure } from '../failure.ts';
import { Budget, type CheckOptions } from '../options.ts';
import {
  addOffer,
  counterexample,
  coverage,
  emptyOffer,
  NOTHING_CHECKED,
  type CheckOutcome,
  type Evidence,
  type Offer,
} from '../outcome.ts';
import { firstDifference, play, type Subject } from '../replay.ts';
import type { RunSource } from '../saved-run.ts';
import { Cases } from './cases.ts';
import { interfere } from './interfere.ts';
import { heals } from './referee.ts';
import { Run } from './run.ts';
import { shrink } from './shrink.ts';

export const DEFAULT_RUNS = 1000;
const BATCH_RUNS = 50;
/** One run in this many is repeated, to detect nondeterminism. */
const REPEAT_PERIOD = 64;

/** A stretch of a campaign's runs, as plain data for a thread. */
export interface Batch {
  readonly from: number;
  readonly to: number;
  /** The `sometimes` that need no more testing. */
  readonly reached: ReadonlySet<string>;
}

/** What came of a batch. It ends with its first failure. */
export interface Tally {
  readonly offer: Offer;
  readonly reached: Set<string>;
  readonly taken: Set<string>;
  readonly fired: Map<string, number>;
  /** A run has `begun` if its start lies within the boundary. */
  readonly counts: Record<'runs' | 'begun' | 'steps' | 'cut' | 'unsettled', number>;
  failed?: { readonly number: number; readonly failure: Failure } | undefined;
}

function emptyTally(reached: Iterable<string> = []): Tally {
  const counts = { runs: 0, begun: 0, steps: 0, cut: 0, unsettled: 0 };
  return { offer: emptyOffer(), reached: new Set(reached), taken: new Set(), fired: new Map(), counts };
}

function add(counts: Map<string, number>, key: string, amount = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}

/** Plays a run's moves twice more, each time on a system built afresh. */
function unrepeatable(subject: Subject, source: RunSource, run: Run): Failure | undefined {
  const [first, second] = [play(subject, source, run.moves), play(subject, source, run.moves)];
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
    `step ${index}${where} is the first that differs when a run is repeated; look for Math.random, ` +
      'the clock, or state kept outside the contexts',
  );
}

export function runBatch(cases: Cases, { from, to, reached }: Batch): Tally {
  const tally = emptyTally(reached);
  const { counts, taken, fired } = tally;
  const machines = new Set<object>();
  let sought: Claim[] = [];
  const after = (move: Move, { world }: Simulation): void => {
    if (move.kind === 'drop') add(fired, 'loss');
    else if (move.kind === 'duplicate') add(fired, 'duplication');
    else if (move.kind === 'fault' && (move.fault.kind === 'restart' || !heals(move.fault)))
      add(fired, move.fault.kind);
    for (const claim of sought) {
      if (ask(claim, world) !== true) continue;
      tally.reached.add(claim.name);
      sought = sought.filter((other) => other !== claim);
    }
  };
  for (let number = from; number < to && !tally.failed; number++) {
    const { settings, seed, schedule } = cases.draw(number);
    const system = cases.system(settings, seed);
    addOffer(tally.offer, system, machines);
    sought = (system.properties ?? []).filter(
      (property): property is Claim => property.kind === 'sometimes' && !tally.reached.has(property.name),
    );
    const run = interfere(new Run(system, { seed }, { taken, after }), schedule.value).settle(
      cases.settleSteps,
    );
    counts.runs++;
    if (run.ending !== 'cut' || run.moves.length > 1) counts.begun++;
    counts.steps += run.moves.length;
    if (run.ending === 'cut' || run.ending === 'unsettled') counts[run.ending]++;
    const repeated = run.ending === 'failed' || number % REPEAT_PERIOD === 0 || number < 4;
    const failure =
      (repeated && unrepeatable(cases.subject, cases.sourceOf(settings, seed), run)) || run.failures[0];
    if (failure) tally.failed = { number, failure };
  }
  return tally;
}

/** Hands out batches, and takes their tallies back in the same order, wherever they were run. */
export class Campaign {
  readonly cases: Cases;
  private readonly runs: number;
  private readonly budget: Budget;
  private readonly total = emptyTally();
  private issued = 0;

  constructor(subject: Subject, options: CheckOptions) {
    this.cases = new Cases(subject, options);
    this.runs = options.runs ?? DEFAULT_RUNS;
    this.budget = new Budget(options);
  }

  get failed(): boolean {
    return this.total.failed !== undefined;
  }

  get runsLeft(): number {
    return this.runs - this.issued;
  }

  /** Undefined once the campaign is over. */
  nextBatch(): Batch | undefined {
    if (this.failed || this.runsLeft === 0 || this.budget.spent()) return undefined;
    const from = this.issued;
    this.issued += Math.min(BATCH_RUNS, this.runsLeft);
    return { from, to: this.issued, reached: this.total.reached };
  }

  absorb({ offer, reached, taken, fired, counts, failed }: Tally): void {
    const { total } = this;
    for (const part of ['sometimes', 'faults', 'transitions'] as const)
      for (const name of offer[part]) total.offer[part].add(name);
    for (const name of reached) total.reached.add(name);
    for (const name of taken) total.taken.add(name);
    for (const [kind, count] of fired) add(total.fired, kind, count);
    for (const name of ['runs', 'begun', 'steps', 'cut', 'unsettled'] as const)
      total.counts[name] += counts[name];
    total.failed = failed;
    this.budget.report(() => ({ runs: total.counts.runs, steps: total.counts.steps }));
  }

  outcome(): CheckOutcome {
    const { offer, reached, fired, taken, counts, failed } = this.total;
    const { runs, begun, steps, cut, unsettled } = counts;
    const covered = coverage(offer, reached, fired, taken);
    const complete = !failed && runs === this.runs;
    const remarks = [
      runs > 0 && begun === 0
        ? NOTHING_CHECKED
        : cut > 0 && `${cut} of the runs ended at the boundary, and were not judged for liveness.`,
      unsettled > 0 && `${unsettled} of the runs were still at work when their time to settle ran out.`,
    ];
    return {
      ok: complete && begun > 0 && covered.sometimes.every((claim) => claim.reached),
      complete,
      name: this.cases.source.scenario,
      seed: this.cases.source.seed,
      runs,
      steps,
      ...(failed && this.evidence(failed.number, failed.failure)),
      ...covered,
      ...(!failed && !complete && { exhausted: 'time' }),
      remarks: remarks.filter((remark) => remark !== false),
    };
  }

  private evidence(number: number, found: Failure): Evidence {
    if (found.kind === 'nondeterminism') return { failure: found };
    const { cases } = this;
    const draw = cases.draw(number);
    const { settings, logical, run, failure } = shrink(
      cases,
      draw,
      found,
      () => this.budget.spent() !== undefined,
    );
    return (
      counterexample(
        cases.subject,
        { ...cases.sourceOf(settings, draw.seed), logical },
        run.moves,
        failure,
      ) ?? {
        failure: nondeterminism(
          `"${found.property}" failed in run ${number + 1} (${found.reason}), but not in its replay`,
        ),
      }
    );
  }
}

export function runCampaign(subject: Subject, options: CheckOptions): CheckOutcome {
  const campaign = new Campaign(subject, options);
  for (let batch; (batch = campaign.nextBatch());) campaign.absorb(runBatch(campaign.cases, batch));
  return campaign.outcome();
}
