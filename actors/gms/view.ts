import { constant, present, type Address } from '../../src/index.ts';
import { isShared, ownerOf, pageNumber, type PageId } from './pages.ts';

/** Who is in the cluster, as one master saw it. Directories and epochs start afresh with each view. */
export interface View {
  /** Later views have higher ids, and none is used twice. */
  readonly id: number;
  readonly members: readonly Address[];
  /** By peer: how often it had crashed when it entered the view, or -1 if it is no member. */
  readonly boots: readonly number[];
  /** The page-ownership directory: for each hash bucket, the node that keeps its directory entries. */
  readonly ownership: readonly Address[];
  readonly initiator: Address;
}

export function makeView(peers: readonly Address[], id: number, boots: number[], initiator?: Address): View {
  const members = peers.filter((_, index) => boots[index] !== -1);
  const ownership = peers.map((peer, bucket) =>
    boots[bucket] === -1 ? present(members[bucket % members.length], 'a member') : peer,
  );
  return constant({ id, members, boots, ownership, initiator: initiator ?? present(members[0], 'a member') });
}

/** The node that knows where a page's global copy is: its owner, or for a shared page its bucket's. */
export function directoryNode(peers: readonly Address[], view: View, page: PageId): Address {
  if (!isShared(peers, page)) return ownerOf(peers, page);
  return present(view.ownership[pageNumber(peers, page) % view.ownership.length], 'the bucket');
}
