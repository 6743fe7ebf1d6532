import type { AnyEventObject, EventObject } from 'xstate';
import type { Note, World } from './world.ts';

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
    };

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

export function violation(property: Property, verdict: Verdict): Violation {
  return { property: property.name, reason: typeof verdict === 'string' ? verdict : 'it does not hold' };
}
