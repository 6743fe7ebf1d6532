/** Shrinks a failing run: first as fast-check would, then by deleting moves (Zeller's delta debugging). */
import type { Stream, Value } from 'fast-check';
import { InputError } from '../../errors.ts';
import { Audit } from '../../kernel/rules/audit.ts';
import type { System } from '../../kernel/system.ts';
import type { Settings } from '../../scenario/scenario.ts';
import { sameFailure, type Failure } from '../failure.ts';
import { hashData } from '../fingerprint.ts';
import { play } from '../playback.ts';
import type { Cases, Draw } from './cases.ts';
import type { Schedule } from './generators.ts';
import { interfere } from './interfere.ts';
import { Run } from './run.ts';
import { follow, Scribe, withoutCarriers, type Cue } from './script.ts';

/** The work allowed, counted in steps so that the result does not depend on the machine. */
const EFFORT_STEPS = 2_000_000;
const STEPS_PER_START = 50;
const MAX_PAIRED = 48;
/** Smaller settings often need another schedule. Each gets this much effort to find one. */
const FRESH_STEPS = 30_000;
/** A failure late in a run can resist deletion, and yet come again in a few episodes. Up to this length it is left. */
const SHORT_STEPS = 30;
/** Deleting from a longer run would use up the effort, so a shorter one is sought first. */
const LONG_STEPS = 150;
/** The effort for such a search, and for a glance where episodes may be unable to find the failure at all. */
const RETRY_STEPS = 600_000;
const GLANCE_STEPS = 40_000;
const MOST_RETRIED = 2;
const MOST_SHRINKS = 100;
/** A few episodes may need this many steps in the order of time before their failure shows. */
const AFTERMATH_STEPS = 30;

interface Candidate {
  readonly settings: Value<Settings>;
  readonly system: System;
  readonly logical: boolean;
  readonly run: Run;
  /** The moves that shrinking may delete. Where the run's end is judged, settling comes after them. */
  readonly script: readonly Cue[];
  readonly failure: Failure;
}

type Setting = Pick<Candidate, 'settings' | 'system' | 'logical'>;

class Shrinker {
  best: Candidate;
  private readonly cases: Cases;
  private readonly draw: Draw;
  private readonly judgesEnd: boolean;
  private readonly outOfTime: () => boolean;
  /** The failing run has been audited already. */
  private readonly audit = new Audit('numbers', { values: -Infinity });
  /** Whether episodes are known to find the failure. */
  private isEpisodic: boolean;
  private effort = 0;
  private maxEffort = EFFORT_STEPS;

  constructor(cases: Cases, draw: Draw, failure: Failure, outOfTime: () => boolean) {
    const { settings, seed } = draw;
    const system = cases.system(settings, seed);
    const scribe = new Scribe();
    const run = cases.run(draw, this.audit, scribe, system);
    this.cases = cases;
    this.draw = draw;
    this.outOfTime = outOfTime;
    this.isEpisodic = draw.style !== 'steps';
    this.judgesEnd = failure.kind === 'liveness' || failure.kind === 'deadlock';
    this.best = { settings, system, logical: false, run, script: this.scriptOf(run, scribe), failure };
  }

  shrink(): void {
    this.shrinkSchedule();
    this.retry(LONG_STEPS, GLANCE_STEPS);
    this.maxEffort = EFFORT_STEPS;
    this.tighten();
    if (this.dropCarriers()) this.tighten();
    const shortest = this.best;
    this.maxEffort = Math.min(EFFORT_STEPS, this.effort + 10 * FRESH_STEPS);
    while (this.shrinkSettings(true)) this.tighten();
    if (this.best.script.length > shortest.script.length) this.best = shortest;
    this.retry(SHORT_STEPS, this.isEpisodic ? RETRY_STEPS : GLANCE_STEPS);
  }

  /** Looks for the same failure in fresh, short runs, under the same settings and smaller ones in turn. */
  private retry(target: number, effort: number): void {
    if (this.judgesEnd || this.best.script.length <= target) return;
    const settings = [this.best, this.leastSetting(), ...this.smallerThan(this.best).take(MOST_RETRIED)];
    const end = (this.maxEffort = this.effort + effort);
    for (let fresh = 0; this.best.script.length > target && !this.tired; fresh++) {
      const shortest = this.best;
      if (!this.attemptEpisodes(settings[fresh % settings.length] ?? shortest, fresh)) continue;
      this.isEpisodic = true;
      this.maxEffort = this.effort + RETRY_STEPS;
      this.tighten();
      this.maxEffort = end;
      if (this.best.script.length >= shortest.script.length) this.best = shortest;
    }
  }

  private leastSetting(): Setting {
    let least: Setting = this.best;
    for (let left = MOST_SHRINKS; left > 0; left--) {
      const [smaller] = this.smallerThan(least);
      if (!smaller) break;
      least = smaller;
    }
    return least;
  }

  /** Those that the scenario takes: a generator may shrink to settings that it refuses. */
  private smallerThan({ settings: { value, context }, logical }: Setting): Stream<Setting> {
    const { cases, draw } = this;
    return cases.settings.shrink(value, context).flatMap(function* (settings) {
      try {
        yield { settings, system: cases.system(settings, draw.seed), logical };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
  }

  private attemptEpisodes(setting: Setting, fresh: number): boolean {
    const schedule = this.cases.spareSchedule('episodes', fresh);
    return this.attempt(setting, Infinity, (run) => interfere(run, schedule), AFTERMATH_STEPS);
  }

  private attemptFresh(setting: Setting, fresh: number): boolean {
    if (this.draw.style !== 'steps') return this.attemptEpisodes(setting, -1 - fresh);
    const schedule = fresh === 0 ? this.draw.schedule.value : this.cases.spareSchedule('steps', fresh);
    return this.attempt(setting, Infinity, (run) => interfere(run, schedule));
  }

  private get tired(): boolean {
    return this.effort > this.maxEffort || this.outOfTime();
  }

  private tighten(): void {
    do this.deleteMoves();
    while (this.shrinkSettings(false));
  }

  private scriptOf({ moves, troubled }: Run, scribe: Scribe): readonly Cue[] {
    return scribe.script(this.judgesEnd ? moves.slice(0, troubled) : moves);
  }

  /** Runs an attempt, and adopts it if it fails in the same way with at most `limit` moves. */
  private attempt(
    { settings, system, logical }: Setting,
    limit: number,
    begin: (run: Run) => Run,
    aftermath = Infinity,
  ): boolean {
    if (this.tired) return false;
    const scribe = new Scribe();
    const run = begin(new Run(system, { seed: this.draw.seed, logical, audit: this.audit }, scribe));
    const { settleSteps } = this.cases;
    if (this.judgesEnd) run.settleFully(settleSteps);
    else run.settle(Math.min(settleSteps, aftermath, limit - run.moves.length));
    this.effort += run.moves.length + STEPS_PER_START;
    const failure = run.failures.find((found) => sameFailure(found, this.best.failure));
    const script = this.scriptOf(run, scribe);
    if (!failure || script.length > limit) return false;
    this.best = { settings, system, logical, run, script, failure };
    return true;
  }

  /** Links and CPUs make most of a timed run's steps, and a race seldom needs them. */
  private dropCarriers(): boolean {
    const { cases, best, draw } = this;
    if (!best.system.network?.route || best.failure.kind !== 'invariant') return false;
    const script = withoutCarriers(
      play(cases.subject, cases.sourceOf(best.settings, draw.seed), best.run.moves),
    );
    return this.attempt({ ...best, logical: true }, best.script.length - 1, (run) => follow(run, script));
  }

  private shrinkSchedule(): void {
    let schedule: Value<Schedule> | undefined = this.draw.prelude.length > 0 ? undefined : this.draw.schedule;
    // Deleting moves does most of the work, so this gets a small part of the effort.
    while (schedule && this.effort < EFFORT_STEPS / 40) {
      const smaller: Iterable<Value<Schedule>> = this.cases.schedules[this.draw.style]
        .shrink(schedule.value, schedule.context)
        .take(40);
      schedule = [...smaller].find(({ value }) =>
        this.attempt(this.best, this.best.script.length, (run) => interfere(run, value)),
      );
    }
  }

  private shrinkSettings(afresh: boolean): boolean {
    const { cases, draw, best } = this;
    for (const settings of cases.settings.shrink(best.settings.value, best.settings.context)) {
      if (this.tired) break;
      // The user's own settings win, so many a smaller draw changes nothing.
      if (hashData(cases.merged(settings)) === hashData(cases.merged(best.settings))) {
        this.effort += STEPS_PER_START;
        this.best = { ...best, settings };
        return true;
      }
      try {
        const candidate = { settings, system: cases.system(settings, draw.seed), logical: best.logical };
        if (this.attempt(candidate, best.script.length, (run) => follow(run, best.script))) return true;
        const enough = afresh ? this.effort + FRESH_STEPS : 0;
        for (let fresh = 0; this.effort < enough && !this.tired; fresh++)
          if (this.attemptFresh(candidate, fresh)) return true;
      } catch (error) {
        // A generator may shrink to settings that its scenario refuses.
        if (!(error instanceof InputError)) throw error;
      }
    }
    return false;
  }

  private without(deleted: (cue: Cue, index: number) => boolean): boolean {
    const { script } = this.best;
    const kept = script.filter((cue, index) => index === 0 || !deleted(cue, index));
    return (
      kept.length < script.length && this.attempt(this.best, script.length - 1, (run) => follow(run, kept))
    );
  }

  private deleteMoves(): void {
    const length = (): number => this.best.script.length;
    for (let before = Infinity; length() < before && !this.tired;) {
      before = length();
      // Background chatter goes at once: all events of one type, or to one actor.
      for (const aspect of [({ topic }: Cue) => topic?.type, ({ topic }: Cue) => topic?.to])
        for (const value of new Set(this.best.script.map(aspect)))
          this.without((cue) => aspect(cue) === value);
      for (let size = length(); size >= 1; size >>= 1) {
        for (let end = length(); end > 1 && !this.tired; end = Math.min(end - size, length()))
          this.without((_, index) => index >= end - size && index < end);
      }
      if (length() < before || length() > MAX_PAIRED) continue;
      for (let first = 1; first < length(); first++)
        for (let second = first + 1; second < length(); second++)
          this.without((_, index) => index === first || index === second);
    }
  }
}

export function shrink(
  ...given: ConstructorParameters<typeof Shrinker>
): Pick<Candidate, 'settings' | 'logical' | 'run' | 'failure'> {
  const shrinker = new Shrinker(...given);
  shrinker.shrink();
  return shrinker.best;
}
