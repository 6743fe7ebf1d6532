/** Events and deliveries in words, the same in a counterexample, the terminal and the viewer. */
import type { AnyEventObject } from 'xstate';
import { messageOf } from '../errors.ts';
import type { System } from '../kernel/system.ts';
import type { Delivery } from '../kernel/taps.ts';
import { preview, shorten } from '../kernel/values.ts';

export type Addressed = Pick<Delivery, 'from' | 'to' | 'event'> & { readonly purpose: string };

function briefly(value: unknown, width: number): string {
  if (typeof value === 'number' && !Number.isInteger(value)) return String(Number(value.toPrecision(6)));
  return typeof value === 'object' || typeof value === 'function' ? preview(value, width) : String(value);
}

/** The system's own words for an event, or else its type and fields. */
export function describeEvent(system: System, event: AnyEventObject, width: number): string {
  try {
    const described = system.describe?.(event);
    if (described !== undefined) return shorten(described, width);
  } catch (error) {
    return `${event.type} (describe threw: ${messageOf(error)})`;
  }
  const { type, ...fields } = event;
  if (type === 'xstate.init') return 'start';
  const shown = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${briefly(value, Math.floor(width / 4.5))}`);
  return shorten([type.replace(/^xstate\.after\.([^.]+).*/, 'after $1'), ...shown].join(' '), width);
}

export function describeAddressed(
  system: System,
  { purpose, from, to, event }: Addressed,
  width: number,
): string {
  const label = describeEvent(system, event, width);
  if (purpose === 'timer') return `${to}: timer ${label}`;
  return `${from === to ? to : `${from} → ${to}`}: ${label}`;
}

/** The part of a state that differs from another. Of parallel regions, only those that moved are named. */
export function movedPart(state: string, other: string): string {
  const stayed = new Set(other.split(', '));
  const leaves = state.split(', ');
  const moved = leaves.filter((leaf) => !stayed.has(leaf));
  return (
    leaves.length > 1 && moved.length === 1 ? moved.map((leaf) => leaf.replace(/^[^.]+\./, '')) : moved
  ).join(', ');
}

export function describeDelivery(system: System, delivery: Delivery, width: number): string {
  const { stateBefore: before, stateAfter: after } = delivery;
  const change = before === after ? '' : `  [${movedPart(before, after)} → ${movedPart(after, before)}]`;
  return describeAddressed(system, delivery, width) + change;
}
