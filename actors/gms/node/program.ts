/** The node's workload: runs of hits, and the faults between them (sections 3.1 and 4.5). */
import { present, type Reference } from '../../../src/index.ts';
import { jobOf } from '../addresses.ts';
import { addPage, touchPage } from '../age-queue.ts';
import { isBusy } from '../node-facts.ts';
import type { GmsNote } from '../notes.ts';
import { isShared, pageId, pageNumber, type PageId } from '../pages.ts';
import { nodeRecipes, type LocalFrame, type NodeContext, type NodeEffects } from './context.ts';
import { askFileServer, faultOf, freshNumber, tellDirectory, usesDirectory } from './helpers.ts';
import { noteBegun, noteDue } from './pace.ts';

const { action, guard } = nodeRecipes;
const faultTimer = { name: 'fault' };
const patientFaultTimer = { name: 'fault', patient: true };

/** The time of a use, later than every use before it unless ages are sampled. */
function stamp(context: NodeContext, at: number): number {
  const { clock, settings } = context;
  context.clock = Math.max(at, clock + Math.max(2 ** -10, clock * Number.EPSILON));
  return settings.sampleMicros > 0 ? at - (at % settings.sampleMicros) : context.clock;
}

function dirty(context: NodeContext, io: NodeEffects, page: PageId, frame: LocalFrame): void {
  frame.dirty = true;
  frame.version++;
  io.note<GmsNote>({ type: 'dirtied', page, version: frame.version, boot: context.boot });
}

/** Whether the reference being made counts, or is still part of the warm-up. */
function counts(context: NodeContext, at: number): boolean {
  if (context.warmupReferences === 0) return true;
  context.warmupReferences--;
  context.countedSince = at;
  return false;
}

export const programGuards = {
  owesCpu: guard((context) => context.owedMicros > 0),
  hasFault: guard((context) => context.fault !== undefined),
  isExhausted: guard((context) => context.exhausted),
  isPaused: guard((context) => context.paused),
  pageHasLeft: guard((context) => {
    const { page } = faultOf(context);
    return !context.leaving.has(page) && context.victim?.page !== page;
  }),
  pageIsLent: guard((context) => context.lent.get(faultOf(context).page)?.usable === true),
  pageHasDirectory: guard((context) => usesDirectory(context, faultOf(context).page)),
  pageIsShared: guard((context) => isShared(context.settings.peers, faultOf(context).page)),
  lookupTakesTime: guard(({ settings }) => settings.missMicros > 0),
  answersFault: guard<'miss' | 'fileData'>((context, { request }) => context.fault?.request === request),
  bringsPage: guard<'page'>((context, { page, request, ticket }) => {
    if (context.fault?.request !== request) return false;
    return isShared(context.settings.peers, page) || context.lent.get(page)?.ticket === ticket;
  }),
  frameIsFree: guard((context) => context.free >= 0),
};

export const programActions = {
  /** Makes references until one faults, is not due yet, or fills the quantum. */
  runHits: action((context, _event, io) => {
    if (context.paused || context.exhausted) return;
    const { local, settings, profile } = context;
    const { peers, referenceMicros, quantumMicros } = settings;
    const { now } = io;
    let { next, owedMicros } = context;
    let hits = 0;
    while (owedMicros < quantumMicros) {
      next ??= io.read() as Reference | undefined;
      if (!next) break;
      if (profile.paced && next.atSeconds !== undefined) {
        if (profile.measuresLag) noteDue(context, next.atSeconds * 1e6);
        if (next.atSeconds * 1e6 > now + owedMicros) break;
      }
      const page = pageId(peers, next.shared ? peers.length : profile.peer, next.page);
      const frame = local.frames.get(page);
      if (!frame && owedMicros > 0) break;
      noteBegun(context, now + owedMicros);
      if (!frame) {
        context.fault = {
          page,
          write: next.write,
          startedAt: now,
          claimed: false,
          swapsGlobal: context.global.frames.size > 0,
          request: -1,
          arrived: undefined,
        };
        context.next = undefined;
        return;
      }
      touchPage(local, page, frame, stamp(context, now + owedMicros));
      if (next.write && (!frame.dirty || frame.cleaning?.version === frame.version))
        dirty(context, io, page, frame);
      owedMicros += referenceMicros;
      if (counts(context, now + owedMicros)) hits++;
      next = undefined;
    }
    context.exhausted = !next && owedMicros < quantumMicros;
    context.next = next;
    context.owedMicros = owedMicros;
    if (hits > 0) io.count('localHits', hits);
  }),
  compute: action((context, _event, io) => {
    io.send(context.profile.cpu, { type: 'compute', micros: context.owedMicros });
    context.owedMicros = 0;
  }),
  sleep: action((context, _event, io) => {
    const next = present(context.next, 'the next reference');
    io.after((next.atSeconds ?? 0) * 1e6 - io.now, { type: 'wake' });
    // The timer rounds to a tick, which may fall just short of the trace's time.
    context.next = { ...next, atSeconds: undefined };
  }),
  finishJob: action((context, _event, io) => {
    if (!context.profile.hasJob) return;
    // A node that restarts with nothing left to do has made no reference, and its job took no longer.
    if (context.boot === 0 || context.clock > 0) {
      io.count('runMicros', Math.max(0, io.now - context.countedSince));
      context.countedSince = io.now;
    }
    io.send(jobOf(io.self), { type: 'jobFinished' });
  }),
  timeJob: action((context, _event, io) => io.level('busy', isBusy(context) ? 1 : 0)),
  pause: action((context) => {
    context.paused = true;
  }),
  resume: action((context) => {
    context.paused = false;
  }),
  stopJob: action((context) => {
    context.exhausted = context.paused = true;
  }),

  claimFrame: action((context) => {
    const fault = faultOf(context);
    fault.claimed = true;
    fault.request = freshNumber(context);
    context.free--;
  }),
  askHolder: action((context, _event, io) => {
    const { page, request } = faultOf(context);
    const { holder, ticket } = present(context.lent.get(page), 'the loan');
    io.send(holder, { type: 'fetch', page, ticket, requester: io.self, request });
  }),
  askDirectory: action((context, _event, io) => {
    const { page, request } = faultOf(context);
    tellDirectory(context, io, { type: 'getpage', page, request });
  }),
  timeGetpage: action(({ settings }, _event, io) =>
    io.after(settings.timeoutMicros, { type: 'getpageTimeout' }, faultTimer),
  ),
  stopTimer: action((_context, _event, io) => io.cancel(faultTimer.name)),
  noteTimeout: action((context, _event, io) => {
    io.count('timeouts');
    io.note<GmsNote>({ type: 'timedOut', page: faultOf(context).page });
  }),
  /**
   * The copy may yet turn up: the getpage may have overtaken its putpage. So the loan stands, and bars
   * a second copy, but is never used again, since the page may now be written.
   */
  abandonLoan: action((context) => {
    const loan = context.lent.get(faultOf(context).page);
    if (loan) loan.usable = false;
  }),
  chargeLookup: action(({ profile, settings }, _event, io) =>
    io.send(profile.cpu, { type: 'serve', micros: settings.missMicros }),
  ),
  readDisk: action((context, _event, io) => {
    const { page } = faultOf(context);
    io.send(context.profile.disk, {
      type: 'diskRead',
      block: pageNumber(context.settings.peers, page),
      tag: page,
    });
  }),
  readFile: action((context, _event, io) => {
    const { page, request } = faultOf(context);
    const waitMicros = askFileServer(context, io, { type: 'fileRead', page, request });
    io.after(waitMicros, { type: 'readTimeout' }, patientFaultTimer);
  }),
  acceptPage: action<'page'>((context, { version, ticket }) => {
    const faultCase = ticket === undefined ? 4 : faultOf(context).swapsGlobal ? 1 : 2;
    faultOf(context).arrived = { version, faultCase };
  }),
  acceptBlock: action<'fileData' | 'diskReadDone'>((context, event, io) => {
    faultOf(context).arrived = { version: event.version, faultCase: 3 };
    if (event.type === 'fileData' && event.cached && context.warmupReferences === 0)
      io.count('serverCacheHits');
  }),
  install: action((context, _event, io) => {
    const { page, write, startedAt, arrived } = faultOf(context);
    const { version, faultCase } = present(arrived, 'the data');
    const frame = { usedAt: stamp(context, io.now), version, dirty: false };
    io.note<GmsNote>({ type: 'faulted', page, version, faultCase, boot: context.boot });
    if (write) dirty(context, io, page, frame);
    addPage(context.local, page, frame);
    context.fault = undefined;
    context.owedMicros = context.settings.referenceMicros;
    if (!counts(context, io.now)) return;
    io.count(faultCase === 3 ? 'diskFaults' : 'globalHits');
    io.observe('faultMicros', io.now - startedAt);
  }),
};
