import type { AnyEventObject } from 'xstate';
import { isConstant } from '../kernel/data.ts';
import { describeFault } from '../kernel/fault-text.ts';
import type { Step } from '../kernel/moves.ts';
import type { System } from '../kernel/system.ts';
import type { Delivery } from '../kernel/taps.ts';
import { formatMicros } from '../kernel/time.ts';
import { printable } from '../reports/format.ts';
import type { SavedRun } from './saved-run.ts';

/** Of a longer run, this many steps are shown at each end. */
const SHOWN_STEPS = 60;
const LABEL_LENGTH = 120;

function show(value: unknown): string {
  if (typeof value === 'function') return '…';
  if (typeof value !== 'object' || value === null) return String(value);
  if (isConstant(value)) return '…';
  if (value instanceof Map) return `{${[...value].map((entry) => entry.map(show).join(': ')).join(', ')}}`;
  if (Symbol.iterator in value) return `[${[...(value as Iterable<unknown>)].map(show).join(', ')}]`;
  return `{${showFields(value)}}`;
}

function showFields(fields: object): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return given.map(([key, value]) => `${key}: ${show(value)}`).join(', ');
}

function label(system: System, event: AnyEventObject): string {
  const { type, ...rest } = event;
  const fields = showFields(rest);
  const text = system.describe?.(event) ?? (fields ? `${type}(${fields})` : type);
  return text.length > LABEL_LENGTH ? `${text.slice(0, LABEL_LENGTH)}…` : text;
}

/** Of a parallel machine's active states, those that the other label lacks. */
function apart(states: string, others: string): string {
  const shared = others.split(', ');
  return states
    .split(', ')
    .filter((state) => !shared.includes(state))
    .join(', ');
}

function deliveryLine(system: System, delivery: Delivery): string {
  const { purpose, from, to, event, stateBefore, stateAfter } = delivery;
  if (purpose === 'start') return `${to} starts in ${stateAfter}`;
  const route = purpose === 'timer' ? `${to}, timer` : from === to ? to : `${from} → ${to}`;
  const change =
    stateBefore === stateAfter
      ? ''
      : `  [${apart(stateBefore, stateAfter)} → ${apart(stateAfter, stateBefore)}]`;
  return `${route}: ${label(system, event)}${change}`;
}

function stepLines(system: System, { index, move, subject, fault, deliveries, notes }: Step): string[] {
  const shown = index === 0 ? deliveries.filter(({ purpose }) => purpose !== 'start') : deliveries;
  const lines = shown.map((delivery) => deliveryLine(system, delivery));
  if (index === 0) lines.unshift('the actors start');
  if (fault && (fault.kind !== 'send' || lines.length === 0)) lines.unshift(`FAULT ${describeFault(fault)}`);
  if (subject && lines.length === 0) {
    const fate = move.kind === 'drop' ? 'LOST' : move.kind === 'duplicate' ? 'DUPLICATED' : 'NOT DELIVERED';
    lines.push(`${fate} ${subject.from} → ${subject.to}: ${label(system, subject.event)}`);
  }
  return [...lines, ...notes.map(({ by, note }) => `${by} notes ${label(system, note)}`)];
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
