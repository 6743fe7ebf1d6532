import { kernel } from '../../../actors/placement/kernel.ts';
import { alwaysEventually, type Property } from '../../../src/index.ts';
import { holdingsOf } from './holdings.ts';

/** A host may stay down. That excuses the processes that it has, and those that wait for it. */
export function allFinish(processes: number): Property {
  return alwaysEventually('every process finishes once faults stop', (world) => {
    const isUp = (host: string): boolean => world.actor(host).up;
    const holdings = holdingsOf(world);
    const stuck = holdings.find(({ host, needs }) => isUp(host) && isUp(needs) && isUp('ethernet'));
    if (stuck) return `${stuck.host} still has process ${stuck.pid}`;
    if (holdings.length > 0 || !isUp('users')) return true;
    const exits = world.all(kernel).reduce((sum, { context }) => sum + context.exits, 0);
    return exits === processes || `${exits} of ${processes} processes have finished`;
  });
}
