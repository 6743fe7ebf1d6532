/**
 * The server's record of one file: who has it open and who caches it (4.4.1). It announces each new or
 * flushed cache to the file's users, one change at a time, and answers the machine that made the change
 * once they have all acknowledged.
 */
import { setup } from 'xstate';
import { present, recipes, type Address } from '../../src/index.ts';
import { multicast } from './broadcast.ts';
import type { DirectoryMessage, FileCachingMessage, Listing } from './messages.ts';

interface DirectorySettings {
  /** The file's actors on each machine. The server is the first. */
  readonly sites: readonly { readonly copy: Address; readonly roster: Address }[];
  readonly repeater: Address | undefined;
}

interface DirectoryContext {
  settings: DirectorySettings;
  /** By machine. Counting lets an open overtake an earlier close. */
  opens: number[];
  caching: boolean[];
  edition: number;
  changes: { machine: number; caching: boolean }[];
  awaited: Address[];
}

export const directoryRecipes = recipes<DirectoryContext, DirectoryMessage, FileCachingMessage>();
const { action, guard } = directoryRecipes;

export function listingOf({ settings, caching, edition }: DirectoryContext): Listing {
  return { edition, caches: settings.sites.filter((_, machine) => caching[machine]).map(({ copy }) => copy) };
}

export const directory = setup({
  types: {} as { context: DirectoryContext; events: DirectoryMessage; input: DirectorySettings },
  guards: {
    changeWaits: guard(({ changes }) => changes.length > 0),
    allAcknowledged: guard(({ awaited }) => awaited.length === 0),
  },
  actions: {
    open: action<'open' | 'close'>((context, { machine }, io) => {
      const { opens, caching } = context;
      opens[machine] = (opens[machine] ?? 0) + 1;
      const users = opens.filter((count, other) => other !== machine && (count > 0 || caching[other])).length;
      io.send(io.sender, { type: 'opened', users, listing: listingOf(context) });
    }),
    close: action<'open' | 'close'>(({ opens }, { machine }) => {
      opens[machine] = Math.max(0, (opens[machine] ?? 0) - 1);
    }),
    queueChange: action<'change'>(({ changes }, { machine, caching }) => {
      changes.push({ machine, caching });
    }),
    announce: action((context, _event, io) => {
      const { sites, repeater } = context.settings;
      const { machine, caching } = present(context.changes[0], 'a change');
      context.caching[machine] = caching;
      context.edition++;
      // A machine without the file open writes nothing, and its next open brings the new list.
      context.awaited = sites
        .filter((_, other) => other !== machine && context.opens[other] !== 0)
        .map(({ roster }) => roster);
      multicast(
        io,
        context.awaited,
        { type: 'announce', listing: listingOf(context), replyTo: io.self },
        { local: present(sites[0], 'the server').roster, repeater },
      );
    }),
    tickOff: action((context, _event, io) => {
      context.awaited = context.awaited.filter((roster) => roster !== io.sender);
    }),
    confirm: action((context, _event, io) => {
      const { machine } = present(context.changes.shift(), 'a change');
      const { copy, roster } = present(context.settings.sites[machine], 'the machine');
      // By way of its roster, since the machine's other processes may be writing too.
      io.send(roster, { type: 'announce', listing: listingOf(context), replyTo: copy });
    }),
  },
}).createMachine({
  id: 'directory',
  context: ({ input }) => ({
    settings: input,
    opens: input.sites.map(() => 0),
    caching: input.sites.map(() => false),
    edition: 0,
    changes: [],
    awaited: [],
  }),
  initial: 'steady',
  states: {
    steady: { always: { guard: 'changeWaits', target: 'announcing' } },
    announcing: {
      entry: 'announce',
      on: { acknowledged: { actions: 'tickOff' } },
      always: { guard: 'allAcknowledged', target: 'steady', actions: 'confirm' },
    },
  },
  on: { open: { actions: 'open' }, close: { actions: 'close' }, change: { actions: 'queueChange' } },
});
