import { InputError } from '../../errors.ts';
import { nondeterminism, type Failure } from '../failure.ts';
import { Budget, timer, type CheckOptions } from '../options.ts';
import { counterexample, coverage, warningsOf, type CheckOutcome, type Evidence } from '../outcome.ts';
import type { Subject } from '../playback.ts';
import { quoted } from '../search/limits.ts';
import { add, emptyTally, runBatch, type Batch, type Tally } from './batch.ts';
import { cutShortRemark, isNearlyAll } from './boundary.ts';
import { Cases, type Draw } from './cases.ts';
import { Restarts, type Sightings, type Way } from './restarts.ts';
import { shrink } from './shrink.ts';

const DEFAULT_RUNS = 1000;
const BATCH_RUNS = 50;
/** A batch's restarts come from this share of the batches before it. The rest may still be running elsewhere. */
const KNOWN_SHARE = 3 / 4;
/** It waits for no more than this many, whose sightings take memory meanwhile. */
const MOST_UNKNOWN = 512;
/** Shrinking may take as long as the campaign could, and at least this, so that a late failure is shrunk too. */
const SHRINK_SECONDS = 30;

/** Infinity for a campaign that goes on until its time is up. */
export function plannedRuns(
  subject: Subject,
  { runs, budgets: { seconds = Infinity } = {} }: CheckOptions,
): number {
  const usual = ('actors' in subject ? undefined : subject.runs) ?? DEFAULT_RUNS;
  if (!(Number.isSafeInteger(usual) && usual > 0))
    throw new InputError(`a scenario's runs must be a whole number of at least 1, not ${usual}`);
  return runs ?? (seconds < Infinity ? Infinity : usual);
}

/** Hands out batches, and takes their tallies back in the same order, wherever they were run. */
export class Campaign {
  readonly cases: Cases;
  readonly budget: Budget;
  private readonly runs: number;
  private readonly unshrunk: boolean;
  private readonly total = emptyTally();
  private readonly restarts: Restarts;
  /** Of the batches that are absorbed, and that `restarts` may not know yet. */
  private readonly sightings: Sightings[] = [];
  private batchesKnown = 0;
  /** By run, for those under way. */
  private readonly ways = new Map<number, Way>();
  private issued = 0;

  constructor(subject: Subject, options: CheckOptions) {
    this.cases = new Cases(subject, options);
    this.runs = plannedRuns(subject, options);
    this.unshrunk = options.unshrunk ?? false;
    this.budget = new Budget(options);
    this.restarts = new Restarts(this.cases.source.seed);
  }

  get failed(): boolean {
    return this.total.failed !== undefined;
  }

  get runsMade(): number {
    return this.total.counts.runs;
  }

  get runsLeft(): number {
    return this.runs - this.issued;
  }

  /** Undefined once the campaign is over, and while the batch must wait for the tally of an earlier one. */
  nextBatch(): Batch | undefined {
    if (this.failed || this.runsLeft === 0 || this.budget.spent()) return undefined;
    const from = this.issued;
    const before = from / BATCH_RUNS;
    for (
      ;
      this.batchesKnown < Math.max(Math.floor(KNOWN_SHARE * before), before - MOST_UNKNOWN);
      this.batchesKnown++
    ) {
      const sightings = this.sightings.shift();
      if (!sightings) return undefined;
      this.restarts.learn(sightings);
    }
    const ways = new Map<number, Way>();
    for (const to = from + Math.min(BATCH_RUNS, this.runsLeft); this.issued < to; this.issued++) {
      const way = this.cases.styleOf(this.issued) === 'restarts' && this.restarts.next();
      if (way) for (const each of [ways, this.ways]) each.set(this.issued, way);
    }
    return { from, to: this.issued, reached: this.total.reached, ways };
  }

  /** Runs a batch in this thread, for as long as there is time. */
  run(batch: Batch): Tally {
    return runBatch(this.cases, batch, timer(this.budget.secondsLeft));
  }

  absorb({
    offer,
    reached,
    taken,
    rulings,
    fired,
    sightings,
    judged,
    counts,
    failed,
    warnings,
  }: Tally): void {
    const { total } = this;
    const novel = [...taken].filter(([name]) => !total.taken.has(name));
    const audited = this.auditSteps(novel.map(([, first]) => first));
    for (const [key, warning] of [...warnings, ...audited])
      if (!total.warnings.has(key)) total.warnings.set(key, warning);
    for (const part of ['sometimes', 'faults', 'transitions'] as const)
      for (const name of offer[part]) total.offer[part].add(name);
    for (const name of reached) total.reached.add(name);
    for (const [name, first] of novel) total.taken.set(name, first);
    for (const ruling of rulings) total.rulings.add(ruling);
    for (const [kind, count] of fired) add(total.fired, kind, count);
    for (const [name, count] of judged) add(total.judged, name, count);
    for (const name of ['runs', 'restarts', 'begun', 'steps', 'cut', 'cutAtOnce', 'unsettled'] as const)
      total.counts[name] += counts[name];
    total.failed = failed;
    this.sightings.push(sightings);
    for (const number of this.ways.keys())
      if (!failed && number < total.counts.runs) this.ways.delete(number);
    this.budget.report(() => ({ runs: total.counts.runs, steps: total.counts.steps }));
  }

  outcome(): CheckOutcome {
    const { offer, reached, fired, taken, rulings, counts, judged, failed, warnings } = this.total;
    const { runs, restarts, begun, steps, cut, cutAtOnce, unsettled } = counts;
    const covered = coverage(offer, reached, fired, new Set(taken.keys()), rulings);
    const finished = runs === this.runs || (this.runs === Infinity && runs > 0);
    const cutShort = !failed && isNearlyAll(cutAtOnce, runs - restarts);
    const complete = !failed && finished && !cutShort;
    const unjudged = complete ? [...judged.keys()].filter((name) => judged.get(name) === 0) : [];
    const limits =
      unjudged.length > 0
        ? [`The boundary ended every run before it was judged for ${quoted(unjudged).join(', ')}.`]
        : [];
    const remarks = [
      cutShort
        ? cutShortRemark(cutAtOnce, runs, begun)
        : cut > 0 && `${cut} of the runs ended at the boundary, and were not judged for liveness.`,
      ...limits,
      unsettled > 0 && `${unsettled} of the runs were still at work when their time to settle ran out.`,
    ];
    return {
      ok: complete && covered.sometimes.every((claim) => claim.reached),
      complete,
      name: this.cases.source.scenario,
      seed: this.cases.source.seed,
      runs,
      steps,
      ...(failed && this.evidence(failed.number, failed.failure)),
      ...covered,
      ...(!failed && !finished && { exhausted: 'time' }),
      ...(cutShort && { cutShort: cutAtOnce }),
      ...(limits.length > 0 && { limits }),
      remarks: remarks.filter((remark) => remark !== false),
      warnings: warningsOf(warnings, complete ? covered : undefined),
    };
  }

  private draw(number: number): Draw {
    return this.cases.draw(number, this.ways.get(number));
  }

  /** Takes again, under the audit, each step in which a transition first ran. A sample would miss the rare ones. */
  private auditSteps(firsts: readonly (readonly [run: number, step: number])[]): Tally['warnings'] {
    const audit = this.cases.newAudit();
    for (const number of new Set(firsts.map(([run]) => run))) {
      const steps = new Set(firsts.filter(([run]) => run === number).map(([, step]) => step));
      const last = Math.max(...steps);
      this.cases.run(this.draw(number), audit, {
        before: (_, simulation) => audit.allow(steps.has(simulation.steps) ? Infinity : -Infinity),
        enough: (simulation) => simulation.steps > last,
      });
    }
    return audit.breaches.warnings;
  }

  private evidence(number: number, found: Failure): Evidence {
    if (this.unshrunk || found.kind === 'nondeterminism') return { failure: found };
    const { cases } = this;
    const draw = this.draw(number);
    const { settings, logical, run, failure } = shrink(
      cases,
      draw,
      found,
      timer(Math.max(SHRINK_SECONDS, this.budget.seconds)),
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
  for (let batch; (batch = campaign.nextBatch());) campaign.absorb(campaign.run(batch));
  return campaign.outcome();
}
