/** A directory's answers, held to what it has been told: by each node in the order of sending, and in this view. */
import { directory } from '../../../../actors/gms/directory.ts';
import type { DirectoryUpdate } from '../../../../actors/gms/messages.ts';
import type { PageId } from '../../../../actors/gms/pages.ts';
import type { Address } from '../../../../src/index.ts';
import type { DirectoryRecord, Listing } from './ledger.ts';
import { sentOf, type Seen, type Sight } from './sight.ts';

function listingOf({ listings }: DirectoryRecord, page: PageId): Listing {
  const listing = listings.get(page) ?? { users: new Set(), copy: undefined };
  listings.set(page, listing);
  return listing;
}

function judgeLookup(
  { name, refute }: Sight,
  seen: Seen,
  { users, copy }: Listing,
  { page, from }: DirectoryUpdate,
): void {
  const asked = seen.sent.find(({ event }) => event.type === 'fetch')?.to;
  const holders = copy ? [copy.holder] : [...users].filter((user) => user !== from);
  const isRight =
    asked === undefined ? holders.length === 0 && sentOf(seen, 'miss') : holders.includes(asked);
  if (!isRight || sentOf(seen, 'fetch')?.ticket !== copy?.ticket)
    refute(
      'fetched',
      `${seen.to} asked ${asked ?? 'nobody'} for ${name(page)}, and was told of it on ${holders.join(', ') || 'no node'}`,
    );
  users.add(from);
}

function apply(sight: Sight, seen: Seen, listing: Listing, update: DirectoryUpdate): void {
  const { users, copy } = listing;
  if (update.type === 'getpage') return judgeLookup(sight, seen, listing, update);
  if (update.type === 'dropped' || update.type === 'moved') {
    if (copy?.ticket !== update.ticket) return;
    if (update.type === 'dropped') listing.copy = undefined;
    else if (update.hops > copy.hops) Object.assign(copy, { holder: update.holder, hops: update.hops });
    return;
  }
  users.delete(update.from);
  if (update.type === 'forget') return;
  const name = sight.name(update.page);
  if (copy || users.size > 0) {
    if (sentOf(seen, 'granted'))
      sight.refute('permission', `${seen.to} granted a global copy of ${name}, and was told of another copy`);
  } else if (sentOf(seen, 'granted'))
    listing.copy = { holder: update.target, ticket: update.ticket, hops: 1 };
  else sight.refute('drops', `${seen.to} keeps the last copy of ${name} out of global memory`);
}

/** A move has no answer, and a wrong entry would show only if the page were wanted before it moved again. */
function judgeEntry({ world, step, name, refute }: Sight, seen: Seen, { copy }: Listing, page: PageId): void {
  if (step.findLast(({ to }) => to === seen.to) !== seen) return;
  const holder = world.actor(seen.to, directory).context.entries.get(page)?.global?.holder;
  if (holder !== copy?.holder)
    refute(
      'fetched',
      `${seen.to} has ${name(page)} on ${holder ?? 'no node'}, and was told of it on ${copy?.holder ?? 'no node'}`,
    );
}

export function watchDirectory(sight: Sight, seen: Seen, host: Address): void {
  const { directories, nodes } = sight.ledger;
  const { event } = seen;
  if (seen.purpose === 'start' || event.type === 'rebuild') {
    const view = event.type === 'rebuild' ? event.view : nodes.get(host)?.view?.id;
    directories.set(host, { view, isOpen: seen.purpose === 'start', turns: new Map(), listings: new Map() });
  }
  const record = directories.get(host);
  if (!record) return;
  if (event.type === 'open') record.isOpen = true;
  if (event.type === 'holdings') {
    for (const page of event.sharedPages) listingOf(record, page).users.add(event.from);
    for (const { page, ticket, hops } of event.copies)
      listingOf(record, page).copy = { holder: event.from, ticket, hops };
  }
  if (!('sequence' in event)) return;
  if (record.isOpen && event.view === record.view && event.sequence === (record.turns.get(event.from) ?? 0)) {
    record.turns.set(event.from, event.sequence + 1);
    apply(sight, seen, listingOf(record, event.page), event);
    if (event.type === 'moved') judgeEntry(sight, seen, listingOf(record, event.page), event.page);
  } else if (seen.sent.length > 0)
    sight.refute('permission', `${seen.to} answered a ${event.type} of ${event.from} out of its turn`);
}
