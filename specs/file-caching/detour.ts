/**
 * Most races need a message to be outrun by several round trips, which delays drawn for each message seldom
 * allow. So a generated run may send all messages of one type over a detour, while the others go straight.
 */
import { detour } from '../../actors/file-caching/detour.ts';
import type { FileCachingMessage } from '../../actors/file-caching/messages.ts';
import { actor, type System } from '../../src/index.ts';
import { addressOf } from './addresses.ts';

type MessageType = FileCachingMessage['type'];

/** Messages that can go out of date on their way: they carry a list of caches or a block, or follow a list. */
export const perishable = ['opened', 'announce', 'block', 'lock', 'write'] as const satisfies MessageType[];

export function withDetour(system: System, type: MessageType, meanMicros: number): System {
  return {
    ...system,
    actors: { ...system.actors, [addressOf.detour]: actor(detour, { input: { meanMicros } }) },
    network: {
      ...system.network,
      route(message) {
        const hops = system.network?.route?.(message) ?? [];
        return message.event.type === type ? [{ via: addressOf.detour, cost: 1 }, ...hops] : hops;
      },
    },
  };
}
