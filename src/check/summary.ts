import { printable } from '../reports/format.ts';
import type { CheckOutcome } from './outcome.ts';

const SHOWN_TRANSITIONS = 20;

const grouped = (count: number): string => count.toLocaleString('en-US');
const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

function list(title: string, items: readonly string[]): string[] {
  return items.length > 0 ? ['', `${title}:`, ...items.map((item) => `  ${item}`)] : [];
}

function headline({ ok, name, seed, states, depth, runs = 0, steps, exhausted }: CheckOutcome): string {
  const work =
    states === undefined
      ? `${counted(runs, 'run')}, ${counted(steps, 'step')}, seed ${seed}`
      : `${counted(states, 'state')}, ${counted(steps, 'step')}, depth ${depth}`;
  const verdict = ok ? 'ok' : exhausted ? `incomplete, out of ${exhausted}` : 'FAILED';
  return `${name}: ${verdict} (${work})`;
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
  inflation = [],
  runs,
}: CheckOutcome): string[] {
  const named = (wanted: boolean): string[] =>
    sometimes.filter(({ reached }) => reached === wanted).map(({ name }) => name);
  const more = transitionsNeverRun.length - SHOWN_TRANSITIONS;
  return [
    ...list(
      'Most distinct values',
      inflation.map(({ what, distinct }) => `${grouped(distinct).padStart(9)}  ${what}`),
    ),
    ...list('Never reached', named(false)),
    ...(named(false).length > 0 && runs !== undefined
      ? ['No property was violated, but a check must reach every case. More runs may do so.']
      : []),
    ...list('Reached', named(true)),
    ...list(
      'Faults fired',
      Object.entries(faultsFired).map(([kind, count]) => `${kind}: ${grouped(count)}`),
    ),
    ...list('Transitions that never ran', [
      ...transitionsNeverRun.slice(0, SHOWN_TRANSITIONS),
      ...(more > 0 ? [`and ${more} more`] : []),
    ]),
  ];
}

/** An outcome as `swapmeet check` prints it. */
export function describeOutcome(outcome: CheckOutcome): string {
  const details = outcome.failure ? failureLines(outcome) : coverageLines(outcome);
  return [headline(outcome), ...details, ...list('Remarks', outcome.remarks)].map(printable).join('\n');
}
