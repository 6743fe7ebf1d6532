import { describeFault } from '../kernel/fault-text.ts';
import type { Step } from '../kernel/moves.ts';
import type { System } from '../kernel/system.ts';
import { formatMicros } from '../kernel/time.ts';
import { isChild } from '../kernel/lineage.ts';
import { describeAddressed, describeDeliveries, describeEvent } from '../reports/events.ts';
import { type Addressed, isServiceTimer, nameOfChild } from '../reports/family.ts';
import { printable } from '../reports/format.ts';
import { NOTHING_MORE } from './failure.ts';
import { outlineOf, type Outline } from './routine.ts';
import type { SavedRun } from './saved-run.ts';

/** Of a longer run, this many steps are shown at each end. */
const SHOWN_STEPS = 60;
const LABEL_WIDTH = 120;
const NAMED_TYPES = 6;
const KNOWN_LOOP = 'the steps from here on repeat for ever:';
const SEEN_LOOP = 'from here the run repeats steps like these, for as long as it was watched:';

function stepLines(system: System, { index, move, subject, fault, deliveries, notes }: Step): string[] {
  const lines: string[] = [];
  let from = 0;
  const tellUpTo = (end: number): void => {
    for (const line of describeDeliveries(system, deliveries.slice(from, end), LABEL_WIDTH)) lines.push(line);
    from = end + 1;
  };
  for (const [at, { purpose, to, stateAfter }] of deliveries.entries()) {
    if (purpose !== 'start' || isChild(system, to)) continue;
    tellUpTo(at);
    if (index > 0) lines.push(`${to} starts in ${stateAfter}`);
  }
  tellUpTo(deliveries.length);
  if (index === 0) lines.unshift('the actors start');
  if (fault && (fault.kind !== 'send' || lines.length === 0)) lines.unshift(`FAULT ${describeFault(fault)}`);
  if (subject && lines.length === 0) {
    const fate = move.kind === 'drop' ? 'LOST' : move.kind === 'duplicate' ? 'DUPLICATED' : 'NOT DELIVERED';
    lines.push(`${fate} ${describeAddressed(system, subject, LABEL_WIDTH)}`);
  }
  return [
    ...lines,
    ...notes.map(({ by, note }) => `${by} notes ${describeEvent(system, note, LABEL_WIDTH)}`),
  ];
}

function outlineFor({ violation, loopStart }: SavedRun, steps: readonly Step[]): Outline {
  if (violation?.kind !== 'liveness') return { shown: new Set(steps.keys()) };
  return outlineOf(steps, loopStart, violation.reason.startsWith(NOTHING_MORE));
}

function foldLine(system: System, hidden: readonly Step[], isRoutine: boolean): string {
  const count = `${hidden.length.toLocaleString('en-US')} more ${hidden.length === 1 ? 'step' : 'steps'}`;
  if (!isRoutine) return `      … ${count} …`;
  const kindOf = (message: Addressed): string =>
    isServiceTimer(system, message)
      ? nameOfChild(system, message.to)
      : describeEvent({ actors: {} }, { type: message.event.type }, LABEL_WIDTH);
  const types = [
    ...new Set(hidden.flatMap(({ subject, deliveries }) => subject ?? deliveries[0] ?? []).map(kindOf)),
  ];
  const named = [...types.slice(0, NAMED_TYPES), ...(types.length > NAMED_TYPES ? ['others'] : [])];
  return `      … ${count}${named.length > 0 ? ` of ${named.join(', ')}` : ''} …`;
}

/** A run as a message sequence, for people. */
export function transcript(system: System, run: SavedRun, steps: readonly Step[]): string {
  const timed = !run.logical && steps.some(({ atMicros }) => atMicros > 0);
  const { shown, turnStart } = outlineFor(run, steps);
  const outlined = steps.filter(({ index }) => shown.has(index));
  const printed = outlined.filter(
    ({ index }, place) =>
      place < SHOWN_STEPS || place >= outlined.length - SHOWN_STEPS || index === turnStart,
  );
  const fold = (from: number, to: number): string[] => {
    const hidden = steps.slice(from, to);
    return hidden.length > 0 ? [foldLine(system, hidden, !hidden.some(({ index }) => shown.has(index)))] : [];
  };
  // Only a search knows that a loop never ends.
  const heading = run.loopStart === undefined ? SEEN_LOOP : KNOWN_LOOP;
  const lines = printed.flatMap((step, place) => {
    const margin = `${String(step.index).padStart(4)}  ${timed ? `${formatMicros(step.atMicros).padStart(10)}  ` : ''}`;
    return [
      ...fold((printed[place - 1]?.index ?? -1) + 1, step.index),
      ...(step.index === turnStart ? [`      ${heading}`] : []),
      ...stepLines(system, step).map(
        (line, row) => (row === 0 ? margin : ' '.repeat(margin.length + 2)) + line,
      ),
    ];
  });
  lines.push(...fold((printed.at(-1)?.index ?? -1) + 1, steps.length));
  if (steps.length < run.moves.length) lines.push(`${String(steps.length).padStart(4)}  this step throws`);
  return lines.map(printable).join('\n');
}

/** The lines of one step, if the transcript shows it. */
export function stepIn(text: string, step: number): string[] {
  const lines = text.split('\n');
  const first = lines.findIndex((line) => line.startsWith(`${String(step).padStart(4)}  `));
  const next = lines.findIndex((line, index) => index > first && !line.startsWith(' '.repeat(8)));
  return first < 0 ? [] : lines.slice(first, next < 0 ? undefined : next);
}
