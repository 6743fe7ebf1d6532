import { printable } from '../reports/format.ts';
import type { CheckOutcome } from './outcome.ts';

const SHOWN_TRANSITIONS = 20;
const SHOWN_SETTINGS = 5;

const grouped = (count: number): string => count.toLocaleString('en-US');
const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

function list(title: string, items: readonly string[]): string[] {
  return items.length > 0 ? ['', `${title}:`, ...items.map((item) => `  ${item}`)] : [];
}

/** Whether it is neither a pass nor a failure, since a budget ran out, or runs or properties were not judged. */
export function isInconclusive({
  exhausted,
  cutShort,
  failure,
  unjudged = [],
  sometimes,
  states,
}: CheckOutcome): boolean {
  const allReached = sometimes.every(({ reached }) => reached);
  return !!exhausted || !!cutShort || (unjudged.length > 0 && !failure && allReached && states !== 0);
}

function verdictOf(outcome: CheckOutcome): string {
  const { ok, exhausted, cutShort, limits = [], unjudged = [] } = outcome;
  if (ok) return limits.length > 0 ? 'ok, with limits' : 'ok';
  if (exhausted) return `incomplete, out of ${exhausted}`;
  if (cutShort) return 'incomplete, cut short by the boundary';
  const properties = `${unjudged.length} ${unjudged.length === 1 ? 'property' : 'properties'}`;
  return isInconclusive(outcome) ? `incomplete, ${properties} not judged` : 'FAILED';
}

function headline(outcome: CheckOutcome): string {
  const { name, seed, states, depth, runs, completed, steps } = outcome;
  const work = [
    runs !== undefined &&
      (completed === undefined
        ? counted(runs, 'run')
        : `${grouped(completed)} of ${counted(runs, 'setting')} completed`),
    states !== undefined && counted(states, 'state'),
    counted(steps, 'step'),
    runs === undefined ? `depth ${depth}` : `seed ${seed}`,
  ];
  return `${name}: ${verdictOf(outcome)} (${work.filter(Boolean).join(', ')})`;
}

const atMost = (count: number, items: readonly string[]): string[] =>
  items.length > count ? [...items.slice(0, count), `and ${items.length - count} more`] : [...items];

function unfinishedLines({ searches = [] }: CheckOutcome): string[] {
  const lines = searches.flatMap(({ settings, exhausted }) =>
    exhausted ? [`out of ${exhausted}: ${JSON.stringify(settings)}`] : [],
  );
  return list('Not completed', atMost(SHOWN_SETTINGS, lines));
}

/** The failure and the steps that lead to it. */
export function failureLines({
  failure,
  counterexample,
  transcript,
}: Pick<CheckOutcome, 'failure' | 'counterexample' | 'transcript'>): string[] {
  const lines = transcript ? ['', ...transcript.split('\n')] : [];
  if (counterexample && Object.keys(counterexample.settings).length > 0)
    lines.unshift('', `Settings: ${JSON.stringify(counterexample.settings)}`);
  if (failure) lines.push('', ...`"${failure.property}" is violated: ${failure.reason}`.split('\n'));
  return lines;
}

function coverageLines({
  sometimes,
  faultsFired,
  transitionsNeverRun,
  idleClauses = [],
  inflation = [],
  runs,
  cutShort,
}: CheckOutcome): string[] {
  const named = (wanted: boolean): string[] =>
    sometimes.filter(({ reached }) => reached === wanted).map(({ name }) => name);
  return [
    ...list(
      'Most distinct values',
      inflation.map(({ what, distinct }) => `${grouped(distinct).padStart(9)}  ${what}`),
    ),
    ...list('Never reached', named(false)),
    ...(named(false).length > 0 && runs !== undefined && !cutShort
      ? ['No property was violated, but a check must reach every case. More runs may do so.']
      : []),
    ...list('Reached', named(true)),
    ...list(
      'Faults fired',
      Object.entries(faultsFired).map(([kind, count]) => `${kind}: ${grouped(count)}`),
    ),
    ...list('Transitions that never ran', atMost(SHOWN_TRANSITIONS, transitionsNeverRun)),
    ...list(
      'Guard clauses that never decided anything',
      atMost(
        SHOWN_TRANSITIONS,
        idleClauses.map(({ transition, clause, never }) => `${clause} was never ${never} in ${transition}`),
      ),
    ),
  ];
}

/** An outcome as `swapmeet check` prints it. */
export function describeOutcome(outcome: CheckOutcome): string {
  const { failure, remarks, limits = [] } = outcome;
  const others = list(
    'Remarks',
    remarks.filter((remark) => !limits.includes(remark)),
  );
  // A counterexample is real whatever the search left out, and a pass is only as good as its limits.
  const details = failure
    ? [...failureLines(outcome), ...others]
    : [...list('Limits', limits), ...others, ...unfinishedLines(outcome), ...coverageLines(outcome)];
  return [headline(outcome), ...details].map(printable).join('\n');
}
