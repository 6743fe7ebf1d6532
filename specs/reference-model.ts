import type { EventObject } from 'xstate';
import { observer, type Handling, type Property, type World } from '../src/index.ts';

function withoutChildren<E extends EventObject>(
  step: readonly Handling<E>[],
  world: World,
  commands: readonly string[],
): readonly Handling<E>[] {
  if (!step.some(({ byChild }) => byChild)) return step;
  const actors = new Set(world.actors.map(({ address }) => address));
  const shows = ({ from, event, sent, read, measured }: Handling<E>): boolean =>
    actors.has(from) || commands.includes(event.type) || sent.length + read.length + measured.length > 0;
  return step
    .filter(({ byChild }) => !byChild)
    .map((handling) => ({ ...handling, sent: handling.sent.filter(({ to }) => actors.has(to)) }))
    .filter(shows);
}

/**
 * An observer to which a variant's children are their parents' affair. It sees what one tells its parent only if
 * something comes of that, or if it is among the `commands`, which count even where nothing does.
 */
export function observerOfActors<E extends EventObject, Memory extends object, Claim extends string = string>(
  claims: readonly Claim[],
  test: Parameters<typeof observer<E, Memory, Claim>>[1],
  memory: Memory,
  commands: readonly string[] = [],
): Property[] {
  return observer<E, Memory, Claim>(
    claims,
    (step, world, kept, refute) => test(withoutChildren(step, world, commands), world, kept, refute),
    memory,
  );
}
