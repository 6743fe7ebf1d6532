import { asMessage } from '../kernel/envelope.ts';
import type { Due, Move } from '../kernel/moves.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { hashData } from './fingerprint.ts';

/** The message or timer that a move was about, by which it can be found again when the numbers have changed. */
export interface Topic {
  readonly purpose: 'message' | 'timer';
  readonly from: string;
  readonly to: string;
  readonly type: string;
  /** A timer's. */
  readonly name?: string | undefined;
  /** Of the whole event. */
  readonly hash: number;
}

export function topicOf(move: Move, simulation: Simulation): Topic | null {
  const entry = 'id' in move ? simulation.subjects(move.kind).find(({ id }) => id === move.id) : undefined;
  if (!entry) return null;
  const { purpose, timer } = entry;
  const { from, to, event } = asMessage(entry);
  return {
    purpose: purpose === 'timer' ? 'timer' : 'message',
    from,
    to,
    type: event.type,
    ...(timer?.name !== undefined && { name: timer.name }),
    hash: hashData(event),
  };
}

/** Of those that `may` go, the one most like it: with the same fields and number, the same fields, or else the oldest. */
export function findTopic(
  due: readonly Due[],
  topic: Topic,
  id: number,
  may: (entry: Due) => boolean,
): Due | undefined {
  const resembles = (entry: Due): boolean => {
    const { purpose, event, timer } = entry;
    if (event.type !== topic.type || purpose !== topic.purpose || timer?.name !== topic.name) return false;
    const { from, to } = asMessage(entry);
    return to === topic.to && from === topic.from;
  };
  const alike = due.filter((entry) => resembles(entry) && may(entry)).sort((a, b) => a.id - b.id);
  const same = alike.length > 1 ? alike.filter(({ event }) => hashData(event) === topic.hash) : [];
  return same.find((entry) => entry.id === id) ?? same[0] ?? alike[0];
}
