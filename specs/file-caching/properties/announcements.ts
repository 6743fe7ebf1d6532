/** What the server says of a file, and to whom. */
import type { Listing } from '../../../actors/file-caching/messages.ts';
import { addressOf } from '../addresses.ts';
import { claims } from './claims.ts';
import { listed, sameMembers, type Court, type Facts, type Ledger, type SeenOfFile } from './facts.ts';

function ledgerOf({ ledgers }: Facts, file: number): Ledger {
  const ledger = ledgers.get(file) ?? {
    opens: [],
    caches: new Set(),
    edition: 0,
    changes: [],
    unacknowledged: new Set(),
  };
  ledgers.set(file, ledger);
  return ledger;
}

function beginChange(ledger: Ledger): void {
  const [change] = ledger.changes;
  if (!change) return;
  if (change.caching) ledger.caches.add(change.machine);
  else ledger.caches.delete(change.machine);
  ledger.edition++;
  ledger.unacknowledged = new Set(ledger.opens.filter((user) => user !== change.machine));
}

function hear(ledger: Ledger, { from, event }: SeenOfFile, { facts, places }: Court): void {
  const machine = places.get(from)?.machine;
  if (machine === undefined) return;
  const { opens, caches, changes } = ledger;
  if (event.type === 'open') {
    const opener = facts.processes.get(from);
    if (opener) opener.users = new Set([machine, ...opens, ...caches]).size - 1;
    opens.push(machine);
  } else if (event.type === 'close' && opens.includes(machine)) opens.splice(opens.indexOf(machine), 1);
  else if (event.type === 'acknowledged') ledger.unacknowledged.delete(machine);
  else if (event.type === 'change' && changes.push({ machine, caching: event.caching }) === 1)
    beginChange(ledger);
}

export function judgeDirectory(seen: SeenOfFile, court: Court): void {
  const { self, file, sent } = seen;
  const { facts, places, refute } = court;
  const ledger = ledgerOf(facts, file);
  const judgeListing = ({ edition, caches }: Listing): void => {
    const truth = [...ledger.caches].map((machine) => addressOf.copy(machine, file));
    if (edition !== ledger.edition || !sameMembers(caches, truth))
      refute(
        claims.listings,
        `${self} lists ${listed(caches)} after ${edition} changes, not ${listed(truth)} after ${ledger.edition}`,
      );
  };

  hear(ledger, seen, court);
  for (const { to, event } of sent) {
    if (event.type === 'opened') {
      const users = facts.processes.get(to)?.users;
      if (event.users !== users)
        refute(claims.listings, `${to} is told of ${event.users} users, not ${users}`);
      judgeListing(event.listing);
    }
    if (event.type !== 'announce') continue;
    judgeListing(event.listing);
    const [change] = ledger.changes;
    if (event.replyTo === self) {
      if (!change || !ledger.opens.includes(places.get(to)?.machine ?? -1))
        refute(claims.announcements, `${to} is told of a change that does not concern it`);
      continue;
    }
    const confirms = `${self} confirms a change to ${to}`;
    if (!change || to !== addressOf.roster(change.machine, file))
      refute(claims.changes, `${confirms}, whose turn it is not`);
    for (const user of ledger.unacknowledged)
      refute(claims.changes, `${confirms} without word from m${user}`);
    ledger.changes.shift();
    beginChange(ledger);
  }
}
