/** The pageout daemon (section 4.5): the oldest page is cleaned, and then forwarded or discarded. */
import { present } from '../../../src/index.ts';
import { oldestPage, oldestUse, removePage } from '../age-queue.ts';
import { isPaging } from '../node-facts.ts';
import type { DiscardReason, GmsNote } from '../notes.ts';
import { isShared, type PageId } from '../pages.ts';
import { nodeRecipes, type NodeContext, type NodeEffects, type Victim } from './context.ts';
import {
  askFileServer,
  boostedAge,
  countReplacement,
  freshNumber,
  isSettled,
  noteDiscard,
  reportCopy,
  tellDirectory,
  timeOf,
  usesDirectory,
  victimOf,
  writeDisk,
  writtenPage,
} from './helpers.ts';

const { action, guard } = nodeRecipes;

export const leavingTimer = (page: PageId): string => `leaving ${page}`;

function isShort(context: Readonly<NodeContext>, wanted: number): boolean {
  const { free, leaving, local, global, departing, settings, fault } = context;
  if (local.frames.size + global.frames.size === 0) return false;
  if (departing && free + leaving.size < context.drainTo) return true;
  // An exact baseline swaps: it evicts once the page it needs has left its old frame.
  return free + leaving.size < wanted && (!settings.policy.baseline || fault?.arrived !== undefined);
}

function oldestIsGlobal(context: Readonly<NodeContext>, at: number): boolean {
  const { local, global } = context;
  if (local.frames.size === 0 || global.frames.size === 0) return local.frames.size === 0;
  return boostedAge(context, at, oldestUse(global), true) >= boostedAge(context, at, oldestUse(local), false);
}

/** Takes a page out of the LRU order, and makes it the victim. */
export function selectVictim(context: NodeContext, io: NodeEffects, page: PageId, isGlobal: boolean): void {
  const global = isGlobal ? context.global.frames.get(page) : undefined;
  const local = isGlobal ? undefined : context.local.frames.get(page);
  const { usedAt, version } = present(global ?? local, 'the page to evict');
  const { ticket, hops } = global ?? { ticket: -1, hops: 0 };
  removePage(isGlobal ? context.global : context.local, page);
  context.victim = {
    page,
    usedAt,
    version,
    dirty: local?.dirty ?? false,
    cleaning: local?.cleaning,
    hops,
    ticket,
    target: undefined,
    fate: undefined,
  };
  const at = timeOf(context, io);
  io.note<GmsNote>({ type: 'selected', page, ageMicros: boostedAge(context, at, usedAt, isGlobal), at });
}

export function selectOldest(context: NodeContext, io: NodeEffects): void {
  const isGlobal = oldestIsGlobal(context, timeOf(context, io));
  selectVictim(
    context,
    io,
    present(oldestPage(isGlobal ? context.global : context.local), 'a page'),
    isGlobal,
  );
}

function park(context: NodeContext): void {
  const victim = victimOf(context);
  context.victim = undefined;
  context.leaving.set(victim.page, victim);
}

function unpark(context: NodeContext, io: NodeEffects, page: PageId): Victim {
  context.victim = present(context.leaving.get(page), 'the leaving page');
  context.leaving.delete(page);
  if (isShared(context.settings.peers, page)) io.cancel(leavingTimer(page));
  return context.victim;
}

function writeFile(context: NodeContext, io: NodeEffects, { page, ticket, version }: Victim): void {
  const waitMicros = askFileServer(context, io, { type: 'fileWrite', page, request: ticket, version });
  io.after(waitMicros, { type: 'leavingTimeout', page }, { name: leavingTimer(page), patient: true });
}

function obstacle(context: NodeContext, { page, hops }: Victim): DiscardReason | undefined {
  if (!isSettled(context)) return 'reconfiguring';
  return hops === 0 && context.lent.has(page) ? 'duplicate' : undefined;
}

export const pageoutGuards = {
  freeListIsLow: guard((context) => isShort(context, context.profile.freeLow)),
  freeListIsShort: guard((context) => isShort(context, context.profile.freeHigh)),
  victimIsBeingCleaned: guard((context) => victimOf(context).cleaning !== undefined),
  victimIsDirty: guard((context) => victimOf(context).dirty),
  victimIsDoomed: guard((context) => victimOf(context).fate !== undefined),
  victimIsGlobal: guard((context) => victimOf(context).hops > 0),
  victimIsShared: guard((context) => isShared(context.settings.peers, victimOf(context).page)),
  writeIsAwaited: guard<'fileWritten'>(
    ({ leaving }, { page, request }) => leaving.get(page)?.ticket === request,
  ),
  answerIsAwaited: guard<'granted' | 'duplicate'>(
    ({ leaving }, { page, ticket }) => leaving.get(page)?.ticket === ticket,
  ),
  grantIsCurrent: guard<'granted'>((context, { view }) => context.view?.id === view),
  writeIsOverdue: guard<'leavingTimeout'>(({ leaving }, { page }) => leaving.get(page)?.dirty === true),
};

export const pageoutActions = {
  takeOldest: action((context, _event, io) => selectOldest(context, io)),
  timePaging: action((context, _event, io) => {
    if (victimOf(context).hops > 0) return;
    if (isPaging(context, io.now)) io.count('pagingMicros', io.now - context.evictedAt);
    context.evictedAt = io.now;
  }),
  writeVictim: action((context, _event, io) => {
    const victim = victimOf(context);
    const { page, version } = victim;
    const { peers } = context.settings;
    if (isShared(peers, page)) {
      victim.ticket = freshNumber(context);
      writeFile(context, io, victim);
    } else writeDisk(context, io, page, version);
    if (context.warmupReferences === 0) io.count('diskWrites');
    park(context);
  }),
  awaitCleaning: action((context) => park(context)),
  resumeVictim: action<'diskWriteDone' | 'fileWritten'>((context, event, io) => {
    unpark(context, io, writtenPage(event));
  }),
  writeAgain: action<'leavingTimeout'>((context, { page }, io) => {
    writeFile(context, io, present(context.leaving.get(page), 'the leaving page'));
  }),
  resumeCleaned: action<'diskWriteDone' | 'fileWritten'>((context, event, io) => {
    const victim = unpark(context, io, writtenPage(event));
    victim.dirty = false;
    io.note<GmsNote>({ type: 'cleaned', page: victim.page, version: victim.version });
  }),
  chooseTarget: action((context, _event, io) => {
    const victim = victimOf(context);
    victim.fate ??= obstacle(context, victim);
    if (victim.fate) return;
    const { page, hops, usedAt } = victim;
    const { settings, epoch } = context;
    const { members, boots } = present(context.view, 'the view');
    const { peers, policy } = settings;
    const ageMicros = boostedAge(context, timeOf(context, io), usedAt, hops > 0);
    const target = policy.place({ page, ageMicros, hops, peers, members, epoch }, io, context);
    io.note<GmsNote>({ type: 'placed', page, ageMicros, epoch, target });
    if (target === undefined) {
      victim.fate = 'policy';
      countReplacement(context, io);
    } else if (target === io.self || (boots[peers.indexOf(target)] ?? -1) === -1) {
      throw new Error(
        `the policy ${policy.name} chose ${target}, which is not another member of the cluster`,
      );
    }
    victim.target = target;
  }),
  recordLoan: action((context) => {
    const victim = victimOf(context);
    victim.ticket = freshNumber(context);
    context.lent.set(victim.page, {
      holder: present(victim.target, 'the target'),
      ticket: victim.ticket,
      hops: 1,
      usable: true,
    });
  }),
  reportMove: action((context, _event, io) => {
    const { page, ticket, hops, target } = victimOf(context);
    reportCopy(context, io, {
      type: 'moved',
      page,
      ticket,
      hops: hops + 1,
      holder: present(target, 'the target'),
    });
  }),
  askToForward: action((context, _event, io) => {
    const victim = victimOf(context);
    const { page, target } = victim;
    victim.ticket = freshNumber(context);
    tellDirectory(context, io, {
      type: 'release',
      page,
      ticket: victim.ticket,
      target: present(target, 'the target'),
    });
    io.after(context.settings.timeoutMicros, { type: 'leavingTimeout', page }, { name: leavingTimer(page) });
    park(context);
  }),
  resumeAnswered: action<'granted' | 'duplicate' | 'leavingTimeout'>((context, { type, page }, io) => {
    const victim = unpark(context, io, page);
    if (type !== 'granted') victim.fate = type === 'duplicate' ? 'duplicate' : 'unanswered';
  }),
  returnGrant: action<'granted'>((context, { page, ticket }, io) =>
    reportCopy(context, io, { type: 'dropped', page, ticket }),
  ),
  putpage: action((context, _event, io) => {
    const { page, ticket, hops, version, usedAt } = victimOf(context);
    const target = present(victimOf(context).target, 'the target');
    const view = present(context.view, 'the view').id;
    io.note<GmsNote>({ type: 'forwarded', page, target });
    io.send(target, { type: 'putpage', page, ticket, hops: hops + 1, version, usedAt, view });
    io.count('putpages');
  }),
  reportDiscard: action((context, _event, io) => {
    const { page, ticket, hops } = victimOf(context);
    if (hops > 0) reportCopy(context, io, { type: 'dropped', page, ticket });
    else if (usesDirectory(context, page)) tellDirectory(context, io, { type: 'forget', page });
  }),
  discard: action((context, _event, io) => {
    const { page, fate } = victimOf(context);
    noteDiscard(io, page, present(fate, 'the reason'));
  }),
  freeFrame: action((context) => {
    context.victim = undefined;
    context.free++;
  }),
};
