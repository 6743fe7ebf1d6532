/** The node as a memory server (section 4.5), and as the directory of its own private pages. */
import { present } from '../../../src/index.ts';
import { addPage, removePage } from '../age-queue.ts';
import type { GmsNote } from '../notes.ts';
import { isShared } from '../pages.ts';
import { nodeRecipes } from './context.ts';
import { alert, boostedAge, countReplacement, noteDiscard, reportCopy, timeOf, victimOf } from './helpers.ts';
import { arrivalUse, piggyback } from './hooks.ts';

const { action, guard } = nodeRecipes;

export const servingGuards = {
  holdsCopy: guard<'fetch'>(
    ({ global }, { page, ticket }) => ticket !== undefined && global.frames.get(page)?.ticket === ticket,
  ),
  /** A dirty page is not given out, since its copy would pass for clean. */
  holdsCleanShared: guard<'fetch'>(
    ({ local, settings }, { page }) =>
      isShared(settings.peers, page) && local.frames.get(page)?.dirty === false,
  ),
  /** Directories are rebuilt from what nodes held as they changed view, so an older putpage is unaccounted for. */
  putIsFromOtherView: guard<'putpage'>((context, { view }) => context.view?.id !== view),
  putIsRepeat: guard<'putpage'>(({ global }, { page, ticket }) => global.frames.get(page)?.ticket === ticket),
  putIsUnwanted: guard<'putpage'>(
    ({ local, global, departing, settings }, { page }) =>
      departing || global.frames.has(page) || (isShared(settings.peers, page) && local.frames.has(page)),
  ),
  hasSpareFrame: guard(({ free, profile }) => free > profile.freeHigh),
  victimBlocksPut: guard((context) => victimOf(context).dirty && context.free < 0),
};

export const servingActions = {
  sendCopy: action<'fetch'>((context, { page, ticket, requester, request }, io) => {
    const { version } = present(context.global.frames.get(page), 'the global page');
    const hint = piggyback(context, io, { page, client: requester }, 1);
    io.send(requester, { type: 'page', page, ticket, request, version, ...hint });
    io.count('served');
  }),
  /** The page becomes local to the requester. An owner learns that from the page itself. */
  giveUpCopy: action<'fetch'>((context, { page }, io) => {
    const { ticket } = present(context.global.frames.get(page), 'the global page');
    removePage(context.global, page);
    context.free++;
    io.note<GmsNote>({ type: 'returned', page });
    if (isShared(context.settings.peers, page)) reportCopy(context, io, { type: 'dropped', page, ticket });
  }),
  sendDuplicate: action<'fetch'>((context, { page, requester, request }, io) => {
    const { version } = present(context.local.frames.get(page), 'the local page');
    const hint = piggyback(context, io, { page, client: requester }, 0);
    io.send(requester, { type: 'page', page, ticket: undefined, request, version, ...hint });
    io.count('served');
  }),
  sendMiss: action<'fetch'>((_context, { page, requester, request }, io) =>
    io.send(requester, { type: 'miss', page, request }),
  ),

  refusePut: action<'putpage'>((_context, { page, view }, io) => {
    io.note<GmsNote>({ type: 'refused', page, view });
    noteDiscard(io, page, 'reconfiguring');
  }),
  declinePut: action<'putpage'>((context, { page, ticket }, io) => {
    noteDiscard(io, page, context.departing ? 'reconfiguring' : 'duplicate');
    reportCopy(context, io, { type: 'dropped', page, ticket });
  }),
  storePage: action<'putpage'>((context, { page, usedAt, version, ticket, hops }, io) => {
    addPage(context.global, page, { usedAt: arrivalUse(context, io, usedAt), version, ticket, hops });
    context.free--;
    io.note<GmsNote>({ type: 'received', page });
    io.count('served');
    countReplacement(context, io);
  }),
  /** A dirty page keeps its frame until it is written, so with none free the newcomer has to go instead. */
  makeRoomNow: action<'putpage'>((context, { page, ticket }, io) => {
    removePage(context.global, page);
    context.free++;
    noteDiscard(io, page, 'full');
    reportCopy(context, io, { type: 'dropped', page, ticket });
  }),
  condemnVictim: action((context, _event, io) => {
    const victim = victimOf(context);
    victim.fate = 'replaced';
    // The weights promised a page of MinAge or more here.
    const age = boostedAge(context, timeOf(context, io), victim.usedAt, victim.hops > 0);
    if (context.epoch && age < context.epoch.minAge / 2) alert(context, io, 'inaccurate');
  }),

  followLoan: action<'moved'>(({ lent }, { page, ticket, hops, holder }) => {
    const loan = lent.get(page);
    if (loan?.ticket !== ticket || hops <= loan.hops) return;
    loan.holder = holder;
    loan.hops = hops;
  }),
  closeLoan: action<'dropped' | 'page'>(({ lent }, { page, ticket }) => {
    if (ticket !== undefined && lent.get(page)?.ticket === ticket) lent.delete(page);
  }),
};
