/** Events and deliveries in words, the same in a counterexample, the terminal and the viewer. */
import type { AnyEventObject } from 'xstate';
import { messageOf } from '../errors.ts';
import type { System } from '../kernel/system.ts';
import type { Delivery } from '../kernel/taps.ts';
import { preview, shorten } from '../kernel/values.ts';
import { isChild, parentOf } from '../kernel/lineage.ts';
import { type Addressed, type Deed, deedOf, isServiceTimer, nameOfChild } from './family.ts';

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

/** A message or timer in two parts: whom it concerns, and what it is. */
export interface Wording {
  readonly route: string;
  readonly label: string;
  /** Set for what a child or a service does, which is told as a sentence. */
  readonly deed?: Deed;
}

export function wordingOf(system: System, message: Addressed, width: number): Wording {
  const { purpose, from, to, event } = message;
  const labelOf = (own: AnyEventObject): string => describeEvent(system, own, width);
  const deed = deedOf(system, message, width, labelOf);
  if (deed) return { route: deed.actor, label: shorten(deed.text, width), deed };
  if (purpose === 'timer') return { route: to, label: `timer ${labelOf(event)}` };
  return { route: from === to ? to : `${from} → ${to}`, label: labelOf(event) };
}

export function describeAddressed(system: System, message: Addressed, width: number): string {
  const { route, label } = wordingOf(system, message, width);
  return `${route}: ${label}`;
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

function changeIn({ stateBefore: before, stateAfter: after }: Delivery): string {
  return before === after ? '' : `  [${movedPart(before, after)} → ${movedPart(after, before)}]`;
}

function describeDelivery(system: System, delivery: Delivery, width: number): string {
  const { purpose, to, stateBefore, stateAfter } = delivery;
  const { route, label, deed } = wordingOf(system, delivery, width);
  const text = `${route}: ${label}`;
  // A service and a reducer have no state worth naming. A machine's later lines go under its address.
  if (deed && purpose === 'start' && stateAfter !== 'running')
    return `${text}  [${to.endsWith(`/${nameOfChild(system, to)}`) ? '' : `${to} `}in ${stateAfter}]`;
  if (deed?.isWhole) return text;
  const isLost = stateBefore === 'stopped' && stateAfter === 'stopped' && isChild(system, to);
  return text + (isLost ? '  [nobody is there]' : changeIn(delivery));
}

/** Whether the second is only the parent's hearing of what a service does in the first. */
function isEcho(system: System, first: Delivery | undefined, second: Delivery | undefined): boolean {
  return (
    !!first && isServiceTimer(system, first) && second?.from === first.to && second.to === parentOf(first.to)
  );
}

/** A line for each, but one for a service's answer and what its parent makes of that. */
export function describeDeliveries(system: System, deliveries: readonly Delivery[], width: number): string[] {
  return deliveries.flatMap((delivery, at) => {
    if (isEcho(system, deliveries[at - 1], delivery)) return [];
    const next = deliveries[at + 1];
    return (
      describeDelivery(system, delivery, width) +
      (next && isEcho(system, delivery, next) ? changeIn(next) : '')
    );
  });
}
