/** What several invariants need to know of the whole cluster. */
import { diskOf } from '../../../actors/gms/addresses.ts';
import type { GmsMessage } from '../../../actors/gms/messages.ts';
import type { NodeContext } from '../../../actors/gms/node/context.ts';
import { node } from '../../../actors/gms/node/machine.ts';
import type { PageId } from '../../../actors/gms/pages.ts';
import { disk } from '../../../actors/hardware/index.ts';
import { present, type Address, type World } from '../../../src/index.ts';
import { homeOf, labelOf, numberOf } from './pages.ts';

export interface Copy {
  readonly page: PageId;
  readonly version: number;
  readonly at: Address;
  readonly inFlight: boolean;
}

export const contextOf = (world: World, host: Address): Readonly<NodeContext> =>
  world.actor(host, node).context;
export const peersOf = (world: World): readonly Address[] =>
  present(world.all(node)[0], 'a node').context.settings.peers;
export const nameOf = (world: World, page: PageId): string => labelOf(peersOf(world), page);
export const placeOf = ({ at, inFlight }: Copy): string => (inFlight ? `in flight to ${at}` : `on ${at}`);

/**
 * Every global copy, in memory or in flight. A putpage is a copy as long as its target could take it:
 * that is, unless the target has crashed or entered a later view since it was sent.
 */
export function globalCopies(world: World): Copy[] {
  const copies: Copy[] = [];
  for (const { address, context } of world.all(node)) {
    if (context.global.frames.size === 0) continue;
    for (const [page, { version }] of context.global.frames)
      copies.push({ page, version, at: address, inFlight: false });
  }
  for (const message of world.inFlight) {
    const event = message.event as GmsMessage;
    if (event.type !== 'putpage' || (contextOf(world, message.to).view?.id ?? Infinity) > event.view)
      continue;
    copies.push({ page: event.page, version: event.version, at: message.to, inFlight: true });
  }
  return copies;
}

export function versionOnDisk(world: World, page: PageId): number {
  const peers = peersOf(world);
  return world.actor(diskOf(homeOf(peers, page)), disk).context.versions.get(numberOf(peers, page)) ?? 0;
}

/** Whether every node that is up is settled in one view, which lists just those nodes. */
export function viewsAgree(world: World): boolean {
  const nodes = world.all(node);
  const view = nodes.find(({ up }) => up)?.context.view;
  return nodes.every(({ up, context }, peer) =>
    up
      ? context.view?.id === view?.id && view?.boots[peer] === context.boot && context.awaited.length === 0
      : (view?.boots[peer] ?? -1) === -1,
  );
}
