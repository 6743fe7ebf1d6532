import type { Transit } from '../kernel/moves.ts';
import { formatMicros } from '../kernel/time.ts';
import { describeMove } from './move-text.ts';
import type { Narrator } from './narrator.ts';
import { otherOutcomes } from './outcomes.ts';
import type { Stepper } from './stepper.ts';

/** Something that could happen next. */
export interface Option {
  readonly kind: 'message' | 'timer' | 'hardware' | 'spontaneous' | 'waiting' | 'outcome';
  /** What makes it happen or, for a message that waits, says why it cannot. */
  readonly command: string;
  readonly route: string;
  readonly label: string;
  /** How far off it is, or where it waits. */
  readonly due: string;
}

/** Messages in carriers' queues, then what is due, earliest first. Messages that wait and the timers of hidden hardware come last, after other outcomes of services. */
export function optionsOf(stepper: Stepper, narrator: Narrator): Option[] {
  const { simulation, last, failure } = stepper;
  if (failure) return [];
  const routeOf = (from: string, to: string): string => (from === to ? to : `${from} → ${to}`);
  const inTransit = simulation.inTransit();
  const optionOf = ({ id, from, to, event, carrier, waits }: Transit): Option => ({
    kind: waits ? 'waiting' : 'message',
    command: `deliver ${id}`,
    route: routeOf(from, to),
    label: narrator.label(event),
    due: waits ? 'waiting' : `at ${carrier}`,
  });
  const carried = inTransit.filter(({ carrier }) => carrier !== undefined).map(optionOf);
  const waiting = inTransit.filter(({ waits }) => waits).map(optionOf);
  const due = stepper.pending().map((pending): Option => {
    const { id, purpose, to, dueMicros } = pending;
    const { route, label } = narrator.about(pending);
    return {
      kind: purpose === 'timer' && narrator.hides(to) ? 'hardware' : purpose,
      command: `deliver ${id}`,
      route,
      label,
      due: stepper.options.logical ? '' : `in ${formatMicros(Math.max(0, dueMicros - last.atMicros))}`,
    };
  });
  const possible = simulation.spontaneous().map(({ to, event }): Option => ({
    kind: 'spontaneous',
    command: describeMove({ kind: 'fault', fault: { kind: 'send', to, event } }),
    route: to,
    label: narrator.label(event),
    due: 'any time',
  }));
  const isHardware = ({ kind }: Option): boolean => kind === 'hardware';
  return [
    ...carried,
    ...due.filter((option) => !isHardware(option)),
    ...possible,
    ...otherOutcomes(stepper, narrator),
    ...waiting,
    ...due.filter(isHardware),
  ];
}
