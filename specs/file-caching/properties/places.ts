/** What a property may know of a cluster beforehand, and how it reads a handling. */
import type { FileCachingMessage } from '../../../actors/file-caching/messages.ts';
import type { DiskReply, DiskRequest } from '../../../actors/hardware/index.ts';
import type { Address, Handling, Message } from '../../../src/index.ts';
import { addressOf } from '../addresses.ts';
import type { Graph } from '../topology.ts';

export type Traffic = FileCachingMessage | DiskRequest | DiskReply | { type: 'arrive' };

export interface Layout {
  readonly graph: Graph;
  readonly files: number;
  readonly blocks: number;
  readonly concurrency: number;
}

export type Place =
  | { readonly role: 'arrivals' | 'process'; readonly machine: number }
  | { readonly role: 'copy' | 'roster' | 'directory'; readonly machine: number; readonly file: number };

export type Places = ReadonlyMap<Address, Place>;

/** The actors of the protocol. Hardware has no place. */
export function placesOf({ graph, files, concurrency }: Layout): Places {
  const places = new Map<Address, Place>();
  for (let machine = 0; machine < graph.machines; machine++) {
    places.set(addressOf.arrivals(machine), { role: 'arrivals', machine });
    for (let slot = 0; slot < concurrency; slot++)
      places.set(addressOf.process(machine, slot), { role: 'process', machine });
    for (let file = 0; file < files; file++) {
      places.set(addressOf.copy(machine, file), { role: 'copy', machine, file });
      places.set(addressOf.roster(machine, file), { role: 'roster', machine, file });
      if (machine === 0) places.set(addressOf.directory(file), { role: 'directory', machine, file });
    }
  }
  return places;
}

/** What was sent, with a broadcast as one message to each destination. */
export function addressed({ sent }: Handling<Traffic>): readonly Message<Traffic>[] {
  if (!sent.some(({ event }) => event.type === 'broadcast')) return sent;
  return sent.flatMap(({ from, to, event }): Message<Traffic>[] =>
    event.type === 'broadcast'
      ? event.to.map((each) => ({ from, to: each, event: event.message }))
      : [{ from, to, event }],
  );
}
