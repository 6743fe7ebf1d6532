/** Pages' names, read as the manual defines them, and not by the machines' own helpers. */
import { fileServerAddress } from '../../../actors/gms/addresses.ts';
import type { PageId } from '../../../actors/gms/pages.ts';
import type { Address } from '../../../src/index.ts';

type Peers = readonly Address[];

export const firstOldPage = 2 ** 36;

export const numberOf = (peers: Peers, page: PageId): number => Math.floor(page / (peers.length + 1));
/** The host whose disk backs it. */
export const homeOf = (peers: Peers, page: PageId): Address =>
  peers[page % (peers.length + 1)] ?? fileServerAddress;
export const isFile = (peers: Peers, page: PageId): boolean => homeOf(peers, page) === fileServerAddress;

export function pageAt(peers: Peers, home: Address, number: number): PageId {
  return number * (peers.length + 1) + (home === fileServerAddress ? peers.length : peers.indexOf(home));
}

export function labelOf(peers: Peers, page: PageId): string {
  const number = numberOf(peers, page);
  const letter = 'abcdefghijklmnopqrstuvwxyz'[number - firstOldPage];
  return `${isFile(peers, page) ? 'file' : homeOf(peers, page)}:${letter ?? number}`;
}
