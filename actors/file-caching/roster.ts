/**
 * One machine's list of a file's caches, which tells its writers whom to lock. An acknowledgement promises
 * that no write from here will miss a listed cache, so it waits for the writes that began with an older list.
 */
import { setup } from 'xstate';
import { present, recipes, type Address } from '../../src/index.ts';
import type { FileCachingMessage, Listing, RosterMessage } from './messages.ts';

interface RosterContext {
  listing: Listing;
  /** The writes under way, each with the edition that it uses. */
  writes: { writer: Address; edition: number }[];
  owed: { to: Address; edition: number }[];
}

export const rosterRecipes = recipes<RosterContext, RosterMessage, FileCachingMessage>();
const { action, guard } = rosterRecipes;

export const roster = setup({
  types: {} as { context: RosterContext; events: RosterMessage },
  guards: {
    // An announcement can overtake the answer to an open.
    listingIsNewer: guard<'announce' | 'listed'>(
      (context, { listing }) => listing.edition > context.listing.edition,
    ),
    owesAcknowledgement: guard(({ owed }) => owed.length > 0),
    olderWritesEnded: guard(({ owed, writes }) => {
      const { edition } = present(owed[0], 'an announcement');
      return writes.every((write) => write.edition >= edition);
    }),
  },
  actions: {
    adopt: action<'announce' | 'listed'>((context, { listing }) => {
      context.listing = listing;
    }),
    owe: action<'announce'>(({ owed }, { listing, replyTo }) => {
      owed.push({ to: replyTo, edition: listing.edition });
    }),
    acknowledge: action(({ owed }, _event, io) => {
      io.send(present(owed.shift(), 'an announcement').to, { type: 'acknowledged' });
    }),
    beginWrite: action(({ writes, listing }, _event, io) => {
      writes.push({ writer: io.sender, edition: listing.edition });
      io.send(io.sender, { type: 'caches', caches: listing.caches });
    }),
    endWrite: action((context, _event, io) => {
      context.writes = context.writes.filter(({ writer }) => writer !== io.sender);
    }),
  },
}).createMachine({
  id: 'roster',
  context: () => ({ listing: { edition: 0, caches: [] }, writes: [], owed: [] }),
  initial: 'settled',
  states: {
    settled: { always: { guard: 'owesAcknowledgement', target: 'draining' } },
    draining: {
      always: { guard: 'olderWritesEnded', target: 'settled', actions: 'acknowledge' },
    },
  },
  on: {
    announce: [{ guard: 'listingIsNewer', actions: ['adopt', 'owe'] }, { actions: 'owe' }],
    listed: { guard: 'listingIsNewer', actions: 'adopt' },
    beginWrite: { actions: 'beginWrite' },
    endWrite: { actions: 'endWrite' },
  },
});
