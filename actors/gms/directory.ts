/**
 * One node's part of the global-cache directory (section 4.1), for shared pages. An owner keeps the entries
 * of its private pages itself.
 *
 * In the paper a putpage and its directory update are independent, so two nodes that evict one page both
 * make a global copy. Here a node asks first, and the directory grants one copy at a time. After a change
 * of view it answers nothing until every member has said what it holds.
 */
import { setup } from 'xstate';
import { present, recipes, type Address, type Effects } from '../../src/index.ts';
import { masterOf } from './addresses.ts';
import type { DirectoryMessage, DirectoryUpdate, GmsMessage } from './messages.ts';
import type { GmsNote } from './notes.ts';
import type { PageId } from './pages.ts';
import type { Settings } from './settings.ts';

interface DirectoryEntry {
  /** The nodes that have, or are about to have, a local copy. */
  locals: Address[];
  global: { holder: Address; ticket: number; hops: number } | undefined;
}

interface DirectoryInput {
  settings: Settings;
  host: Address;
  /** -1 for a node that is in no view yet. */
  view: number;
}

interface DirectoryContext extends DirectoryInput {
  entries: Map<PageId, DirectoryEntry>;
  /** By sender, the sequence number that is next. */
  expected: Map<Address, number>;
  /** Updates that came before their turn. */
  backlog: DirectoryUpdate[];
}

type DirectoryEvent = DirectoryMessage | { type: 'gapTimeout' };
type Update = DirectoryUpdate['type'];

export const directoryRecipes = recipes<DirectoryContext, DirectoryEvent, GmsMessage>();
const { action, guard } = directoryRecipes;

function entryOf({ entries }: DirectoryContext, page: PageId): DirectoryEntry {
  if (!entries.has(page)) entries.set(page, { locals: [], global: undefined });
  return present(entries.get(page), 'the entry');
}

function addLocal({ locals }: DirectoryEntry, holder: Address): void {
  if (locals.includes(holder)) return;
  locals.push(holder);
  locals.sort();
}

/** Below 0 for an update that is past, 0 for the one that is due, above 0 for one that is early. */
function turnOf(context: Readonly<DirectoryContext>, { view, from, sequence }: DirectoryUpdate): number {
  return view - context.view || sequence - (context.expected.get(from) ?? 0);
}

function timeGap({ settings }: DirectoryContext, io: Effects<DirectoryEvent, GmsMessage>): void {
  io.after(settings.probeMicros, { type: 'gapTimeout' }, { name: 'gap', patient: true });
}

const outOfTurn = [{ guard: 'isPast' }, { guard: 'isEarly', actions: 'defer' }] as const;
const later = { actions: 'defer' } as const;

export const directory = setup({
  types: {} as { context: DirectoryContext; events: DirectoryEvent; input: DirectoryInput },
  guards: {
    hasView: guard((context) => context.view >= 0),
    isPast: guard<Update>((context, update) => turnOf(context, update) < 0),
    isEarly: guard<Update>((context, update) => turnOf(context, update) > 0),
    isLastCopy: guard<'release'>(({ entries }, { page, from }) => {
      const entry = entries.get(page);
      return !entry || (!entry.global && entry.locals.every((holder) => holder === from));
    }),
  },
  actions: {
    lookUp: action<'getpage'>((context, { page, from: requester, request }, io) => {
      const entry = entryOf(context, page);
      const holder = entry.global?.holder ?? entry.locals.find((local) => local !== requester);
      if (holder === undefined) io.send(requester, { type: 'miss', page, request });
      else io.send(holder, { type: 'fetch', page, ticket: entry.global?.ticket, requester, request });
      addLocal(entry, requester);
    }),
    forgetLocal: action<'release' | 'forget'>((context, { page, from }) => {
      const entry = entryOf(context, page);
      entry.locals = entry.locals.filter((holder) => holder !== from);
    }),
    grant: action<'release'>((context, { page, ticket, target, from, view }, io) => {
      entryOf(context, page).global = { holder: target, ticket, hops: 1 };
      io.send(from, { type: 'granted', page, ticket, view });
    }),
    refuse: action<'release'>((context, { page, ticket, from }, io) => {
      const { locals, global } = entryOf(context, page);
      io.note<GmsNote>({ type: 'denied', page, holders: global ? [...locals, global.holder] : locals });
      io.send(from, { type: 'duplicate', page, ticket });
    }),
    followCopy: action<'moved'>((context, { page, ticket, hops, holder }) => {
      const entry = entryOf(context, page);
      if (entry.global?.ticket === ticket && hops > entry.global.hops)
        entry.global = { holder, ticket, hops };
    }),
    forgetCopy: action<'dropped'>((context, { page, ticket }) => {
      const entry = entryOf(context, page);
      if (entry.global?.ticket === ticket) entry.global = undefined;
    }),
    advance: action<Update>((context, { page, from, sequence }) => {
      const entry = entryOf(context, page);
      if (!entry.global && entry.locals.length === 0) context.entries.delete(page);
      context.expected.set(from, sequence + 1);
    }),
    defer: action<Update>((context, update, io) => {
      if (context.backlog.length === 0) timeGap(context, io);
      context.backlog.push(update);
    }),
    replayBacklog: action((context, _event, io) => {
      if (context.backlog.length === 0) return;
      for (const update of context.backlog) if (turnOf(context, update) === 0) io.send(io.self, update);
      context.backlog = context.backlog.filter((update) => turnOf(context, update) > 0);
      if (context.backlog.length === 0) io.cancel('gap');
    }),
    clear: action<'rebuild'>((context, { view }, io) => {
      context.view = view;
      context.entries = new Map();
      context.expected = new Map();
      context.backlog = context.backlog.filter((update) => update.view >= view);
      // The timer may have gone off for a gap of the old view.
      if (context.backlog.length > 0) timeGap(context, io);
    }),
    register: action<'holdings'>((context, { from, copies, sharedPages }) => {
      for (const page of sharedPages) addLocal(entryOf(context, page), from);
      for (const { page, ticket, hops } of copies)
        entryOf(context, page).global = { holder: from, ticket, hops };
    }),
    reportGap: action(({ settings, host, backlog }, _event, io) => {
      if (settings.hasMasters && backlog.length > 0) io.send(masterOf(host), { type: 'trouble' });
    }),
  },
}).createMachine({
  id: 'directory',
  context: ({ input: { settings, host, view } }) => ({
    settings,
    host,
    view,
    entries: new Map(),
    expected: new Map(),
    backlog: [],
  }),
  initial: 'closed',
  states: {
    closed: { always: { guard: 'hasView', target: 'open' } },
    rebuilding: { on: { holdings: { actions: 'register' }, open: 'open' } },
    open: {
      entry: 'replayBacklog',
      on: {
        getpage: [...outOfTurn, { actions: ['lookUp', 'advance', 'replayBacklog'] }],
        release: [
          ...outOfTurn,
          { guard: 'isLastCopy', actions: ['forgetLocal', 'grant', 'advance', 'replayBacklog'] },
          { actions: ['forgetLocal', 'refuse', 'advance', 'replayBacklog'] },
        ],
        forget: [...outOfTurn, { actions: ['forgetLocal', 'advance', 'replayBacklog'] }],
        moved: [...outOfTurn, { actions: ['followCopy', 'advance', 'replayBacklog'] }],
        dropped: [...outOfTurn, { actions: ['forgetCopy', 'advance', 'replayBacklog'] }],
      },
    },
  },
  on: {
    rebuild: { target: '.rebuilding', actions: 'clear' },
    gapTimeout: { actions: 'reportGap' },
    getpage: later,
    release: later,
    forget: later,
    moved: later,
    dropped: later,
  },
});
