import type { EventObject } from 'xstate';
import { observer, type Handling, type Property, type World } from '../src/index.ts';

/** What passes between a machine of a variant and its own children is that machine's affair. */
function withoutChildren<E>(step: readonly Handling<E>[], world: World): readonly Handling<E>[] {
  if (!step.some(({ byChild }) => byChild)) return step;
  const actors = new Set(world.actors.map(({ address }) => address));
  return step
    .filter(({ byChild }) => !byChild)
    .map((handling) => ({ ...handling, sent: handling.sent.filter(({ to }) => actors.has(to)) }));
}

/** An observer that sees only what the actors of the system handle. */
export function observerOfActors<E extends EventObject, Memory extends object, Claim extends string = string>(
  ...[claims, test, memory]: Parameters<typeof observer<E, Memory, Claim>>
): Property[] {
  return observer<E, Memory, Claim>(
    claims,
    (step, world, kept, refute) => test(withoutChildren(step, world), world, kept, refute),
    memory,
  );
}
