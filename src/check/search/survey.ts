/** Searches several small settings that a scenario draws, and pools what the searches show. */
import { InputError } from '../../errors.ts';
import type { Warning } from '../../kernel/rules/breaches.ts';
import type { Settings } from '../../scenario/scenario.ts';
import { isNearlyAll } from '../generated/boundary.ts';
import { add } from '../generated/batch.ts';
import { idleClauses } from '../idle-clauses.ts';
import { Budget, sourceOf, type CheckOptions, type Progress } from '../options.ts';
import { NOTHING_CHECKED, warningsOf, type CheckOutcome } from '../outcome.ts';
import type { Subject } from '../playback.ts';
import { searchWithin, type Search } from './search.ts';
import { DEFAULT_STATES, SmallSettings } from './small-settings.ts';

interface Done extends Search {
  readonly settings: Settings;
}

const total = (outcomes: readonly CheckOutcome[], key: 'states' | 'steps'): number =>
  outcomes.reduce((sum, outcome) => sum + (outcome[key] ?? 0), 0);

/** Leaves out a sentence that another repeats with more names in its list. */
function pooledSentences(lists: readonly (readonly string[] | undefined)[]): string[] {
  const all = [...new Set(lists.flatMap((list) => list ?? []))];
  const words = all.map((sentence) => new Set(sentence.split(/[\s,.]+/)));
  const isWithin = (own: Set<string>, other: Set<string>): boolean =>
    own.size < other.size && [...own].every((word) => other.has(word));
  return all.filter((_, index) => !words.some((other) => isWithin(words[index] ?? other, other)));
}

function pooledCoverage(
  searches: readonly Search[],
): Pick<CheckOutcome, 'sometimes' | 'faultsFired' | 'transitionsNeverRun' | 'idleClauses'> {
  const cases = new Map<string, boolean>();
  const fired = new Map<string, number>();
  for (const { outcome } of searches) {
    for (const { name, reached } of outcome.sometimes) cases.set(name, reached || !!cases.get(name));
    for (const [kind, count] of Object.entries(outcome.faultsFired)) add(fired, kind, count);
  }
  const idle = new Set(searches.flatMap(({ outcome }) => outcome.transitionsNeverRun));
  const transitionsNeverRun = [...idle].filter((name) => !searches.some(({ taken }) => taken.has(name)));
  const rulings = new Set(searches.flatMap((search) => [...search.rulings]));
  return {
    sometimes: [...cases].map(([name, reached]) => ({ name, reached })),
    faultsFired: Object.fromEntries(fired),
    transitionsNeverRun,
    idleClauses: idleClauses(rulings, transitionsNeverRun),
  };
}

/** `outOfTime` if settings were left unsearched for that reason. */
function pooled(
  done: readonly Done[],
  { scenario, seed }: ReturnType<typeof sourceOf>,
  asked: number,
  outOfTime: boolean,
): CheckOutcome {
  const outcomes = done.map(({ outcome }) => outcome);
  const { failure, counterexample, transcript } = outcomes.at(-1) ?? {};
  const covered = pooledCoverage(done);
  const spent = outcomes.find((outcome) => outcome.exhausted);
  const exhausted = failure ? undefined : outOfTime ? 'time' : spent?.exhausted;
  const empty = outcomes.filter(({ remarks }) => remarks.includes(NOTHING_CHECKED)).length;
  const cutShort = !failure && isNearlyAll(empty, done.length);
  const completed = outcomes.filter(({ complete }) => complete).length;
  const complete = completed === done.length && !outOfTime && !cutShort;
  const warnings = new Map<string, Warning>(done.flatMap((search) => [...search.warnings]));
  const remarks = [
    ...pooledSentences(outcomes.map((outcome) => outcome.remarks.filter((text) => text !== NOTHING_CHECKED))),
    empty > 0 &&
      `${empty} of the settings start outside the boundary, so nothing was checked in them. Widen explore.boundary.`,
    done.length < asked &&
      !failure &&
      (outOfTime
        ? `The time was up after ${done.length} of the ${asked} settings.`
        : `With the settings given, the spec draws ${done.length === 1 ? 'only one setting' : `only ${done.length} distinct settings`}.`),
  ];
  return {
    ok: complete && covered.sometimes.every(({ reached }) => reached),
    complete,
    name: scenario,
    seed,
    runs: done.length,
    completed,
    states: total(outcomes, 'states'),
    depth: outcomes.reduce((most, { depth = 0 }) => Math.max(most, depth), 0),
    steps: total(outcomes, 'steps'),
    ...(failure && { failure }),
    ...(counterexample && transcript !== undefined && { counterexample, transcript }),
    ...covered,
    ...(exhausted && { exhausted, inflation: spent?.inflation ?? [] }),
    ...(cutShort && { cutShort: empty }),
    searches: done.map(({ settings, outcome: { states = 0, ...outcome } }) => ({
      settings,
      states,
      complete: outcome.complete,
      ...(outcome.exhausted && { exhausted: outcome.exhausted }),
    })),
    remarks: remarks.filter((remark) => remark !== false),
    limits: pooledSentences(outcomes.map(({ limits }) => limits)),
    unjudged: [...new Set(outcomes.flatMap(({ unjudged = [] }) => unjudged))],
    warnings: warningsOf(warnings, failure || exhausted ? undefined : covered),
  };
}

export function survey(subject: Subject, options: CheckOptions, count: number): CheckOutcome {
  if ('actors' in subject)
    throw new InputError('with exhaustive, runs counts drawn settings, and only a scenario has settings');
  const source = sourceOf(subject, options);
  const done: Done[] = [];
  const sofar = { states: 0, steps: 0 };
  const onProgress = ({ states = 0, steps, ...rest }: Progress): void =>
    options.onProgress?.({
      ...rest,
      runs: done.length,
      states: sofar.states + states,
      steps: sofar.steps + steps,
    });
  const budget = new Budget({ ...options, onProgress });
  const budgets = { ...options.budgets, states: options.budgets?.states ?? DEFAULT_STATES };
  const small = new SmallSettings(subject, source);
  for (let settings; done.length < count && (settings = small.next());) {
    if (budget.spent()) return pooled(done, source, count, true);
    const search = searchWithin(subject, { ...options, settings, budgets }, budget);
    const { failure, states = 0, steps, exhausted } = search.outcome;
    done.push({ ...search, settings });
    if (failure || exhausted === 'time') return pooled(done, source, count, !failure);
    small.learn(states, exhausted !== undefined);
    sofar.states += states;
    sofar.steps += steps;
    budget.report(() => ({ steps: 0 }));
  }
  return pooled(done, source, count, false);
}
