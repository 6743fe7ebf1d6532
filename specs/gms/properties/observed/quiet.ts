/**
 * Doing nothing is safe, so this asks for more: where nothing can race with a request, its outcome is known in
 * advance. Whatever else then happens to the page, or to the membership, takes that expectation back.
 */
import type { PageId } from '../../../../actors/gms/pages.ts';
import type { Address, Message } from '../../../../src/index.ts';
import type { LeavingFrame, NodeRecord } from './ledger.ts';
import { isSettled, type Sight, type Visit } from './sight.ts';

const aboutPages = new Set(
  'getpage fetch page miss putpage release granted duplicate forget moved dropped holdings view'.split(' '),
);
const hostOf = (address: Address): string | undefined => address.split('/')[0];
const isPageTraffic = ({ event }: Message): boolean => aboutPages.has(event.type);

/** Whether no message about pages is in flight, but for those of this step. */
export function networkIsQuiet({ world, step }: Sight): boolean {
  const sent = step.flatMap((seen) => seen.sent).filter(({ from, to }) => hostOf(from) !== hostOf(to));
  return world.inFlight.filter(isPageTraffic).length === sent.filter(isPageTraffic).length;
}

/** Whether the nodes that are up are settled in one view, which lists just them. */
export function viewsAreRight({ ledger, peers }: Sight): boolean {
  const view = [...ledger.nodes.values()].find(({ up }) => up)?.view;
  return peers.every((host, peer) => {
    const record = ledger.nodes.get(host);
    if (!record?.up) return view?.boots[peer] === -1;
    return isSettled(record) && record.view?.id === view?.id && view?.boots[peer] === record.boot;
  });
}

export function stir({ ledger, stirred }: Sight, page: PageId): void {
  stirred.add(page);
  for (const { fault, leaving } of ledger.nodes.values()) {
    if (fault?.page === page) fault.holder = undefined;
    const frame = leaving.get(page);
    if (frame) frame.due = undefined;
  }
}

export function stirAll(sight: Sight): void {
  const { nodes, masters } = sight.ledger;
  for (const { fault, leaving } of nodes.values())
    for (const page of [...leaving.keys(), ...(fault ? [fault.page] : [])]) stir(sight, page);
  for (const { round } of masters.values()) if (round) round.needless = false;
}

/** All nodes, if a request about the page that is sent now has the cluster to itself. Ask before it is stirred. */
function undisturbed({ sight, record: own }: Visit, page: PageId): [Address, NodeRecord][] | undefined {
  const { reliable, stirred, step, ledger } = sight;
  if (!reliable || stirred.has(page) || step.slice(0, 1).some(isPageTraffic)) return undefined;
  const nodes = [...ledger.nodes];
  const isBusy = nodes.some(
    ([, each]) => each !== own && (each.fault?.page === page || each.leaving.has(page)),
  );
  return !isBusy && viewsAreRight(sight) && networkIsQuiet(sight) ? nodes : undefined;
}

/** The node that must serve a fault that begins now. */
export function dueHolder(visit: Visit, page: PageId): Address | undefined {
  if (visit.settings.policy.baseline === 'isolated' || visit.record.loans.get(page)?.spent) return undefined;
  const nodes = undisturbed(visit, page) ?? [];
  const keeper = nodes.find(([, { global }]) => global.has(page));
  const users = nodes.filter(([, { local }]) => local.has(page));
  // The directory may name any user, and one that has written the page keeps it.
  return (keeper ?? (users.some(([, { local }]) => local.get(page)?.written) ? undefined : users[0]))?.[0];
}

/** What the directory must say to a node that asks now to make a global copy. */
export function dueAnswer(visit: Visit, page: PageId): LeavingFrame['due'] {
  const nodes = undisturbed(visit, page);
  const hasCopy = ([host, { local, global }]: [Address, NodeRecord]): boolean =>
    global.has(page) || (host !== visit.host && local.has(page));
  return nodes && (nodes.some(hasCopy) ? 'duplicate' : 'granted');
}
