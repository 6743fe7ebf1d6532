/**
 * Most races need a message to be outrun by several round trips, which delays drawn for each message seldom
 * allow. So a generated run may send all messages of one or two types over a detour, while the others go straight.
 */
import { detour } from '../../actors/file-caching/detour.ts';
import type { FileCachingMessage } from '../../actors/file-caching/messages.ts';
import { actor, type System } from '../../src/index.ts';
import { addressOf } from './addresses.ts';

type MessageType = FileCachingMessage['type'];

/** Messages that can go out of date on their way: they carry a list of caches or a block, or follow a list. */
export const perishable = ['opened', 'announce', 'block', 'lock', 'write'] as const satisfies MessageType[];

/** The other messages between machines. Late ones keep locks, opens and changes alive for longer. */
export const lingering = [
  'open',
  'close',
  'change',
  'acknowledged',
  'read',
  'granted',
  'written',
  'unlock',
] as const satisfies MessageType[];

export function withDetour(system: System, types: readonly string[], meanMicros: number): System {
  if (types.length === 0) return system;
  return {
    ...system,
    actors: { ...system.actors, [addressOf.detour]: actor(detour, { input: { meanMicros } }) },
    network: {
      ...system.network,
      route(message) {
        const hops = system.network?.route?.(message);
        if (!types.includes(message.event.type)) return hops;
        return [{ via: addressOf.detour, cost: 1 }, ...(hops ?? [])];
      },
    },
  };
}
