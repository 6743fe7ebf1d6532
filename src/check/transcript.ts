import { describeFault } from '../kernel/fault-text.ts';
import type { Step } from '../kernel/moves.ts';
import type { System } from '../kernel/system.ts';
import type { Delivery } from '../kernel/taps.ts';
import { formatMicros } from '../kernel/time.ts';
import { describeAddressed, describeDelivery, describeEvent } from '../reports/events.ts';
import { printable } from '../reports/format.ts';
import type { SavedRun } from './saved-run.ts';

/** Of a longer run, this many steps are shown at each end. */
const SHOWN_STEPS = 60;
const LABEL_WIDTH = 120;

function deliveryLine(system: System, delivery: Delivery): string {
  const { purpose, to, stateAfter } = delivery;
  return purpose === 'start'
    ? `${to} starts in ${stateAfter}`
    : describeDelivery(system, delivery, LABEL_WIDTH);
}

function stepLines(system: System, { index, move, subject, fault, deliveries, notes }: Step): string[] {
  const shown = index === 0 ? deliveries.filter(({ purpose }) => purpose !== 'start') : deliveries;
  const lines = shown.map((delivery) => deliveryLine(system, delivery));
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

/** A run as a message sequence, for people. */
export function transcript(system: System, run: SavedRun, steps: readonly Step[]): string {
  const timed = !run.logical && steps.some(({ atMicros }) => atMicros > 0);
  const hidden = steps.length - 2 * SHOWN_STEPS;
  const lines = steps.flatMap((step) => {
    const loop = step.index === run.loopStart ? ['      the steps from here on repeat for ever:'] : [];
    if (step.index >= SHOWN_STEPS && step.index < SHOWN_STEPS + hidden)
      return step.index === SHOWN_STEPS ? [`      … ${hidden} more steps …`, ...loop] : loop;
    const margin = `${String(step.index).padStart(4)}  ${timed ? `${formatMicros(step.atMicros).padStart(10)}  ` : ''}`;
    const body = stepLines(system, step);
    return [...loop, ...body.map((line, row) => (row === 0 ? margin : ' '.repeat(margin.length + 2)) + line)];
  });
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
