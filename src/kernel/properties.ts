import type { AnyEventObject, EventObject } from 'xstate';
import { InputError } from '../errors.ts';
import type { Handling, Note, World } from './world.ts';

/** `true` where a claim holds; otherwise `false` or, better, a sentence that says what is wrong. */
export type Verdict = boolean | string;

export type Property =
  | {
      readonly kind: 'always' | 'sometimes' | 'eventually' | 'alwaysEventually';
      readonly name: string;
      readonly test: (world: World) => Verdict;
    }
  | {
      readonly kind: 'monitor';
      readonly name: string;
      readonly memory: unknown;
      readonly test: (note: Note, world: World, memory: unknown) => Verdict;
    }
  | {
      readonly kind: 'observer';
      readonly name: string;
      /** The properties that hold this same list share one memory, and one call of `test`. */
      readonly claims: readonly string[];
      readonly memory: unknown;
      readonly test: Observation<AnyEventObject, unknown, string>;
    };

type Observation<E, Memory, Claim> = (
  handlings: readonly Handling<E>[],
  world: World,
  memory: Memory,
  refute: (claim: Claim, reason: string) => void,
) => void;

export interface Violation {
  readonly property: string;
  readonly reason: string;
}

/** Must hold after every step. */
export function always(name: string, test: (world: World) => Verdict): Property {
  return { kind: 'always', name, test };
}

/** Must hold after some step of some run, or the check never reached the case that it is about. */
export function sometimes(name: string, test: (world: World) => Verdict): Property {
  return { kind: 'sometimes', name, test };
}

/** Must come true at least once in every fair run. */
export function eventually(name: string, test: (world: World) => Verdict): Property {
  return { kind: 'eventually', name, test };
}

/** Must come true again whenever it is false, once faults stop. */
export function alwaysEventually(name: string, test: (world: World) => Verdict): Property {
  return { kind: 'alwaysEventually', name, test };
}

/**
 * An invariant about what happens, rather than what is: it judges each note, in the world as the note's
 * step left it. It may keep history in `memory`, plain data that each run copies and a search stores.
 */
export function monitor<
  N extends EventObject = AnyEventObject,
  Memory extends object | undefined = undefined,
>(name: string, test: (note: Note<N>, world: World, memory: Memory) => Verdict, memory?: Memory): Property {
  return {
    kind: 'monitor',
    name,
    memory,
    test: test as (note: Note, world: World, memory: unknown) => Verdict,
  };
}

/**
 * A reference model, which takes no actor's word for anything. After each step it sees what was delivered, sent and
 * read from feeds, brings its `memory` up to date, and may `refute` any of its claims. Each claim is a property.
 */
export function observer<
  E extends EventObject = AnyEventObject,
  Memory extends object | undefined = undefined,
  Claim extends string = string,
>(claims: readonly Claim[], test: Observation<E, Memory, Claim>, memory?: Memory): Property[] {
  if (!Array.isArray(claims) || claims.length === 0)
    throw new InputError('an observer takes a list of the names of its claims first');
  if (typeof memory === 'function')
    throw new InputError("an observer's memory is plain data, not a function that makes it");
  const shared = {
    claims: [...claims],
    memory,
    test: test as unknown as Observation<AnyEventObject, unknown, string>,
  };
  return shared.claims.map((name) => ({ kind: 'observer', name, ...shared }));
}

export function violation(property: Property, verdict: Verdict): Violation {
  return { property: property.name, reason: typeof verdict === 'string' ? verdict : 'it does not hold' };
}
