/** A process that is dropped leaves no message, so for that alone the properties look at who holds which. */
import { kernel } from '../../../actors/placement/kernel.ts';
import { on } from '../../../actors/placement/on.ts';
import type { World } from '../../../src/index.ts';

interface Holding {
  readonly pid: number;
  readonly host: string;
  /** Whom it may have to wait for: the machine that it is being sent to, or else the file server. */
  readonly needs: string;
}

/** A machine that is down shows what it has on its disk. */
export function holdingsOf(world: World): Holding[] {
  const holdings: Holding[] = [];
  for (const { host, context } of world.all(kernel))
    for (const pid of context.processes.keys()) holdings.push({ pid, host, needs: 'server' });
  for (const { host, context } of world.all(on))
    for (const [needs, { queue }] of context.lines)
      for (const { process } of queue) holdings.push({ pid: process.pid, host, needs });
  return holdings;
}
