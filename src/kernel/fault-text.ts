import { InputError } from '../errors.ts';
import type { Fault } from './faults.ts';
import { escaped, fromJson, toJson } from './json.ts';
import { micros } from './time.ts';

/** The one grammar for faults, in timelines, the terminal and the browser. */
export const faultUsage = [
  'crash HOST, restart HOST, join HOST, leave HOST',
  'partition|repair|hold|release [HOSTS [<->|->] HOSTS], with hosts as a,b or all',
  'delay 5ms, reorder 5ms, loss 0.1, duplication 0.1 (0 ends each)',
  'slow ACTOR FACTOR, skew HOST [-]5ms',
  '[send] EVENT ACTOR [key=value ...], as in "idle n1"',
] as const;

function readValue(text: string): unknown {
  try {
    return fromJson(text);
  } catch {
    return text;
  }
}

function writeValue(value: unknown): string {
  const bare = typeof value === 'string' && /^\S+$/.test(value) && readValue(value) === value;
  return bare ? value : toJson(value).replace(/\s/g, escaped);
}

/** Reads a fault such as `crash n1`. Whether its hosts exist is checked when a simulation gets it. */
export function parseFault(text: string): Fault {
  const [kind = '', ...words] = text.trim().split(/\s+/);
  const refuse = (): never => {
    throw new InputError(
      `cannot read the fault ${JSON.stringify(text)}; write one of:\n  ${faultUsage.join('\n  ')}`,
    );
  };
  const word = (index: number, count: number): string =>
    (words.length === count ? words[index] : undefined) ?? refuse();
  const number = (digits: string): number => (Number.isFinite(Number(digits)) ? Number(digits) : refuse());
  // Followed by anything else, the word names an event.
  const [, sign, offset] = (kind === 'skew' && /^([+-]?)([^=]+)$/.exec(words[1] ?? '')) || [];
  if (offset)
    return {
      kind: 'skew',
      host: word(0, 2),
      offsetMicros: sign === '-' ? 0 - micros(offset) : micros(offset),
    };
  switch (kind) {
    case 'crash':
    case 'restart':
    case 'join':
    case 'leave':
      return { kind, host: word(0, 1) };
    case 'partition':
    case 'repair':
    case 'hold':
    case 'release': {
      const sides = words.filter((part) => part !== '->' && part !== '<->');
      if (sides.length > 2) refuse();
      const [from, to] = sides.map((side) => (side === 'all' ? undefined : side.split(',')));
      return {
        kind,
        ...(from && { from }),
        ...(to && { to }),
        ...(words.includes('->') && { oneWay: true }),
      };
    }
    case 'delay':
    case 'reorder':
      return { kind, micros: micros(word(0, 1)) };
    case 'loss':
    case 'duplication':
      return { kind, probability: number(word(0, 1)) };
    case 'slow':
      return { kind, actor: word(0, 2), factor: number(word(1, 2)) };
    default: {
      const [type = refuse(), to = refuse(), ...fields] = kind === 'send' ? words : [kind, ...words];
      const entries = fields.map((field) => {
        const [, key = refuse(), value = ''] = /^([^=]+)=(.*)$/.exec(field) ?? [];
        return [key, readValue(value)] as const;
      });
      return { kind: 'send', to, event: { ...Object.fromEntries(entries), type } };
    }
  }
}

/** The text that `parseFault` reads back. */
export function describeFault(fault: Fault): string {
  if (fault.kind === 'skew') return `skew ${fault.host} ${fault.offsetMicros}us`;
  if ('host' in fault) return `${fault.kind} ${fault.host}`;
  if ('micros' in fault) return `${fault.kind} ${fault.micros}us`;
  if ('probability' in fault) return `${fault.kind} ${fault.probability}`;
  if (fault.kind === 'slow') return `slow ${fault.actor} ${fault.factor}`;
  if (fault.kind === 'send') {
    const { type, ...fields } = fault.event;
    const given = Object.entries(fields).filter(([, value]) => value !== undefined);
    return ['send', type, fault.to, ...given.map(([key, value]) => `${key}=${writeValue(value)}`)].join(' ');
  }
  const side = (hosts: readonly string[] | undefined): string => hosts?.join(',') ?? 'all';
  return `${fault.kind} ${side(fault.from)} ${fault.oneWay ? '->' : '<->'} ${side(fault.to)}`;
}
