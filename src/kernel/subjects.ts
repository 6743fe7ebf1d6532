/** The messages and timers that a move can be about. */
import { InputError } from '../errors.ts';
import type { Envelope } from './envelope.ts';
import type { Move } from './moves.ts';
import type { Scheduler } from './scheduler.ts';

/** A message that waits can be lost or duplicated, but not delivered. */
export function subjectsOf({ agenda, network }: Scheduler, kind: Move['kind']): readonly Envelope[] {
  const { waiting } = network;
  return waiting && kind !== 'deliver' ? [...agenda.entries, ...waiting.messages] : agenda.entries;
}

export function findSubject(scheduler: Scheduler, kind: Move['kind'], id: number): Envelope {
  const envelope = subjectsOf(scheduler, kind).find((entry) => entry.id === id);
  if (!envelope) {
    const { waiting } = scheduler.network;
    for (const message of waiting?.messages ?? [])
      if (message.id === id) throw new InputError(`message ${id} waits: ${waiting?.reasonFor(message)}`);
    throw new InputError(`nothing pending has the number ${id}`);
  }
  if (kind !== 'deliver' && envelope.purpose === 'timer') throw new InputError(`cannot ${kind} a timer`);
  return envelope;
}
