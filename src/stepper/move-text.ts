import { InputError } from '../errors.ts';
import { describeFault, parseFault } from '../kernel/fault-text.ts';
import type { Fault } from '../kernel/faults.ts';
import type { Move } from '../kernel/moves.ts';
import { quoted, shielded, unquoted } from './words.ts';

export function wholeNumber(text: string | undefined, what: string): number {
  const value = /^\d+$/.test(text ?? '') ? Number(text) : NaN;
  if (Number.isSafeInteger(value)) return value;
  throw new InputError(`${what} must be a whole number${text ? `, not ${JSON.stringify(text)}` : ''}`);
}

function renamed(fault: Fault, rename: (name: string) => string): Fault {
  if ('host' in fault) return { ...fault, host: rename(fault.host) };
  if ('micros' in fault || 'probability' in fault) return fault;
  if (fault.kind === 'slow') return { ...fault, actor: rename(fault.actor) };
  if (fault.kind === 'send')
    return { ...fault, to: rename(fault.to), event: { ...fault.event, type: rename(fault.event.type) } };
  const { from, to } = fault;
  return { ...fault, ...(from && { from: from.map(rename) }), ...(to && { to: to.map(rename) }) };
}

/** Reads a fault whose names may be in quotes. */
export const readFault = (text: string): Fault => renamed(parseFault(shielded(text)), unquoted);

/** Reads `next`, `deliver 7`, `drop 7`, `duplicate 7` or a fault, each perhaps ending in `choose 1,0`. */
export function parseMove(text: string): Move {
  const [, body = text.trim(), picks] = /^(.*\S)\s+choose\s+(\d+(?:,\d+)*)$/.exec(text.trim()) ?? [];
  const choices =
    picks === undefined ? {} : { choices: picks.split(',').map((pick) => wholeNumber(pick, 'a choice')) };
  const [kind, ...rest] = body.split(/\s+/);
  if (body === 'next') return { kind: 'next', ...choices };
  if (kind === 'deliver' || kind === 'drop' || kind === 'duplicate')
    return { kind, id: wholeNumber(rest.join(' ').replace(/^#/, ''), `what to ${kind}`), ...choices };
  return { kind: 'fault', fault: readFault(body), ...choices };
}

export function describeMove(move: Move): string {
  const text =
    move.kind === 'fault'
      ? describeFault(renamed(move.fault, quoted))
      : 'id' in move
        ? `${move.kind} ${move.id}`
        : 'next';
  return move.choices?.length ? `${text} choose ${move.choices.join(',')}` : text;
}
