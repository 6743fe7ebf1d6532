/** Changes of view (section 4.4): every member tells every directory what it holds, and waits for the rest. */
import { present, type Address } from '../../../src/index.ts';
import { directoryOf, initiatorOf, masterOf } from '../addresses.ts';
import { removePage } from '../age-queue.ts';
import type { Holdings } from '../messages.ts';
import type { GmsNote } from '../notes.ts';
import { isShared, ownerOf, type PageId } from '../pages.ts';
import { directoryNode, type View } from '../view.ts';
import { nodeRecipes, type NodeContext } from './context.ts';
import { alert, noteDiscard, usesDirectory } from './helpers.ts';
import { leavingTimer } from './pageout.ts';

const { action, guard } = nodeRecipes;
const drainBatchPages = 64;
const departureTimer = { name: 'departure' };
const viewOf = (context: NodeContext): View => present(context.view, 'the view');
const runsEpochs = ({ settings }: NodeContext): boolean => settings.policy.epochs !== false;

/** The shared pages that a directory must count this node as having. */
function sharedPagesOf(context: NodeContext): PageId[] {
  const { local, leaving, fault } = context;
  const pages = [...local.frames.keys(), ...leaving.keys(), ...(fault?.claimed ? [fault.page] : [])];
  return pages.filter((page) => usesDirectory(context, page));
}

export const membershipGuards = {
  hasView: guard((context) => context.view !== undefined),
  viewIsNew: guard<'adopt' | 'holdings'>(
    (context, { view }) =>
      view.id > (context.view?.id ?? -1) && view.boots[context.profile.peer] === context.boot,
  ),
  holdingsAreAwaited: guard<'holdings'>(
    (context, { view, from }) => view.id === context.view?.id && context.awaited.includes(from),
  ),
  allHaveReported: guard((context) => context.awaited.length === 0),
  /** A fault that waited for its page to leave has yet to claim a frame. */
  isEmpty: guard(({ free, profile, fault }) => free === profile.frames && !fault),
};

export const membershipActions = {
  noteBoot: action((_context, _event, io) => io.note<GmsNote>({ type: 'booted' })),
  /** A crashed owner has lost its loans, and would take a copy that it cannot vouch for. */
  dropOrphans: action<'adopt' | 'holdings'>((context, { view }, io) => {
    const { peers } = context.settings;
    for (const page of [...context.global.frames.keys()]) {
      if (isShared(peers, page)) continue;
      const owner = peers.indexOf(ownerOf(peers, page));
      if (view.boots[owner] === context.view?.boots[owner]) continue;
      removePage(context.global, page);
      context.free++;
      noteDiscard(io, page, 'orphan');
    }
  }),
  /** The directory that they asked is void, and its grants with it. */
  dropUnanswered: action((context, _event, io) => {
    for (const { page, dirty } of [...context.leaving.values()]) {
      if (dirty) continue;
      context.leaving.delete(page);
      context.free++;
      io.cancel(leavingTimer(page));
      noteDiscard(io, page, 'reconfiguring');
    }
  }),
  adoptView: action<'adopt' | 'holdings'>((context, { view }, io) => {
    io.note<GmsNote>({ type: 'adopted', before: context.view });
    context.view = view;
    context.awaited = [...view.members];
    context.unconfirmed = new Set(context.lent.keys());
    context.sequences = new Map();
    context.epoch = undefined;
    if (context.settings.hasFiles) io.send(directoryOf(io.self), { type: 'rebuild', view: view.id });
    if (runsEpochs(context)) io.send(initiatorOf(io.self), { type: 'resign' });
    io.after(context.settings.probeMicros, { type: 'rebuildTimeout' }, { name: 'rebuild', patient: true });
  }),
  /** A peer's holdings can bring a view that its master missed, which as a leader would then issue an older one. */
  tellMaster: action<'holdings'>(({ settings }, { view }, io) => {
    if (settings.hasMasters) io.send(masterOf(io.self), { type: 'view', view });
  }),
  sendHoldings: action((context, _event, io) => {
    const view = viewOf(context);
    const reports = new Map<Address, Holdings>(
      view.members.map((member) => [
        member,
        { type: 'holdings', from: io.self, view, copies: [], sharedPages: [] },
      ]),
    );
    const reportOn = (page: PageId): Holdings =>
      present(reports.get(directoryNode(context.settings.peers, view, page)), 'the directory');
    for (const [page, { ticket, hops }] of context.global.frames)
      reportOn(page).copies.push({ page, ticket, hops });
    for (const page of sharedPagesOf(context)) reportOn(page).sharedPages.push(page);
    for (const [member, report] of reports) io.send(member, report);
  }),
  registerHoldings: action<'holdings'>((context, holdings, io) => {
    const { peers, hasFiles } = context.settings;
    context.awaited = context.awaited.filter((member) => member !== holdings.from);
    for (const { page, ticket, hops } of holdings.copies) {
      const loan = context.lent.get(page);
      if (loan?.ticket !== ticket) continue;
      context.unconfirmed.delete(page);
      if (hops > loan.hops) Object.assign(loan, { hops, holder: holdings.from });
    }
    const copies = holdings.copies.filter(({ page }) => isShared(peers, page));
    if (hasFiles) io.send(directoryOf(io.self), { ...holdings, copies });
  }),
  finishRebuild: action((context, _event, io) => {
    for (const page of context.unconfirmed) context.lent.delete(page);
    context.unconfirmed = new Set();
    io.cancel('rebuild');
    if (context.settings.hasFiles) io.send(directoryOf(io.self), { type: 'open' });
  }),
  conveneEpochs: action((context, _event, io) => {
    const view = viewOf(context);
    if (view.initiator === io.self && runsEpochs(context))
      io.send(initiatorOf(io.self), { type: 'convene', view });
  }),
  reportTrouble: action((_context, _event, io) => io.send(masterOf(io.self), { type: 'trouble' })),
  startDeparture: action((context, _event, io) => {
    context.departing = context.exhausted = true;
    if ((context.epoch?.weights[context.profile.peer] ?? 0) > 0) alert(context, io, 'inaccurate');
  }),
  /** All at once, its pages would still be queued when it halts, and its answers to the master behind them. */
  drainBatch: action((context, _event, io) => {
    context.drainTo = Math.max(context.drainTo, context.free) + drainBatchPages;
    io.after(context.settings.timeoutMicros / 2, { type: 'drainMore' }, departureTimer);
  }),
  /** Gives the last putpages time to leave the host. */
  linger: action(({ settings }, _event, io) =>
    io.after(settings.timeoutMicros, { type: 'lingered' }, departureTimer),
  ),
  halt: action((_context, _event, io) => io.halt()),
};
