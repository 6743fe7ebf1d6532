/** What a source may emit. A user's file runs without a type check, and a misspelt fault must not pass for another. */
import type { AnyEventObject } from 'xstate';
import { InputError } from '../../errors.ts';
import { copy } from '../copy.ts';
import { parseFault } from '../fault-text.ts';
import { neededFields, type Fault } from '../faults.ts';
import { preview } from '../values.ts';
import type { Address } from '../world.ts';

const linkFields = ['from', 'to', 'oneWay'];

export function asFault(value: unknown): Fault {
  if (typeof value === 'string') return parseFault(value);
  const { kind, ...fields } = Object(value) as Record<string, unknown>;
  if (typeof kind !== 'string' || !Object.hasOwn(neededFields, kind))
    throw new InputError(
      `${preview(value)} is no fault: give text such as "crash a", or a kind among ${Object.keys(neededFields).join(', ')}`,
    );
  const needed = neededFields[kind as Fault['kind']];
  const allowed = needed.length > 0 ? needed : linkFields;
  if (
    needed.some((key) => fields[key] === undefined) ||
    Object.keys(fields).some((key) => !allowed.includes(key))
  )
    throw new InputError(`${preview(value)} is no fault: ${kind} takes ${allowed.join(', ')}`);
  return copy(value as Fault);
}

export function asCommand(to: Address, value: unknown): Fault {
  if (typeof (Object(value) as { type?: unknown }).type !== 'string')
    throw new InputError(`${preview(value)} is no event: map it to an object with a type`);
  return { kind: 'send', to, event: copy(value as AnyEventObject) };
}
