/** The properties that judge what happens in a step, and may remember it. */
import { InputError, messageOf } from '../errors.ts';
import type { Property, Violation } from './properties.ts';
import { nameOfProperty, type Audit } from './rules/audit.ts';
import { preview } from './values.ts';
import type { Handling, World } from './world.ts';

type Observer = Extract<Property, { kind: 'observer' }>;
export type Watcher = Extract<Property, { kind: 'monitor' | 'observer' }>;

export const observes = ({ kind }: Property): boolean => kind === 'observer';

/** The first of an observer's claims that a system lists keeps the memory of all. */
export function keeperOf(property: Property, properties: readonly Property[]): Property {
  if (property.kind !== 'observer') return property;
  return properties.find((each) => each.kind === 'observer' && each.claims === property.claims) ?? property;
}

export function watchersOf(properties: readonly Property[]): Watcher[] {
  return properties.filter(
    (each): each is Watcher =>
      each.kind === 'monitor' || (observes(each) && keeperOf(each, properties) === each),
  );
}

/** Shows an observer a step. Gives the first refutation of each claim that is among `properties`. */
export function observe(
  observer: Observer,
  properties: readonly Property[],
  step: { readonly handlings: readonly Handling[]; readonly world: World; readonly audit: Audit },
  memory: unknown,
): Violation[] {
  const { claims } = observer;
  const violations: Violation[] = [];
  const refute = (claim: string, reason: string): void => {
    if (!claims.includes(claim))
      throw new InputError(
        `an observer refutes ${preview(claim)}, which is none of its claims: ${claims.join(', ')}`,
      );
    const listed = properties.some(
      (each) => each.kind === 'observer' && each.claims === claims && each.name === claim,
    );
    if (listed && violations.every(({ property }) => property !== claim))
      violations.push({ property: claim, reason: reason ?? 'it does not hold' });
  };
  let returned: unknown;
  try {
    returned = observer.test(step.handlings.slice(), step.world, memory, refute);
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    const lacks =
      memory === undefined ? ' (it takes handlings, world, memory and refute, and was given no memory)' : '';
    throw new Error(`the observer of ${JSON.stringify(observer.name)} threw: ${messageOf(cause)}${lacks}`, {
      cause,
    });
  }
  // One that is written as a monitor is, or as an async function, would pass whatever it found.
  if (returned !== undefined && returned !== true)
    throw new InputError(
      `${nameOfProperty(observer)} returns ${preview(returned)}; an observer reports by calling refute(claim, reason) at once`,
    );
  step.audit.verdict(observer, true);
  return violations;
}
