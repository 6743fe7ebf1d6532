import { present, type Address } from '../../src/index.ts';

/**
 * A page's name in the whole cluster (the paper's UID): its number, and whose disk backs it.
 * Spaces 0 to n - 1 are the nodes' private pages, and space n is the file server's shared ones.
 */
export type PageId = number;

type Peers = readonly Address[];

export function pageId(peers: Peers, space: number, number: number): PageId {
  const id = number * (peers.length + 1) + space;
  if (id > Number.MAX_SAFE_INTEGER)
    throw new Error(`page number ${number} is too large for ${peers.length} nodes`);
  return id;
}

export function pageNumber(peers: Peers, page: PageId): number {
  return Math.floor(page / (peers.length + 1));
}

export function isShared(peers: Peers, page: PageId): boolean {
  return page % (peers.length + 1) === peers.length;
}

export function ownerOf(peers: Peers, page: PageId): Address {
  return present(peers[page % (peers.length + 1)], 'the owner of a private page');
}

/** The pages that a node starts with are numbered from here, out of the way of workloads. */
export const firstResidentPage = 2 ** 36;

/** `n0:7` for a private page, `file:7` for a shared one, and `n0:a` for the first that a node starts with. */
export function pageName(peers: Peers, page: PageId): string {
  const number = pageNumber(peers, page);
  const letter = 'abcdefghijklmnopqrstuvwxyz'[number - firstResidentPage];
  return `${isShared(peers, page) ? 'file' : ownerOf(peers, page)}:${letter ?? number}`;
}
