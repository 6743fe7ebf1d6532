/** Takes the reference model through one event at one node: what it heard, what it used, and what it gave up. */
import { node } from '../../../../actors/gms/node/machine.ts';
import type { PageId } from '../../../../actors/gms/pages.ts';
import { present, type Address, type Message } from '../../../../src/index.ts';
import { firstOldPage, pageAt } from '../pages.ts';
import { judgeAlerts, noteDeparture } from './alerts.ts';
import { dueCleaning, followCleaning, hearCleaned, judgeCleaning } from './cleaning.ts';
import { hearEpoch, judgeSummary } from './epochs.ts';
import { isLastVisit, judgeEvictions, judgeFrames, type Room } from './evictions.ts';
import {
  followPutpage,
  followRelease,
  followWrite,
  hearOfLeaving,
  judgeDiscard,
  judgeDropped,
  settleLeaving,
} from './leaving.ts';
import { emptyNode } from './ledger.ts';
import { abandonTrial } from './lru-share.ts';
import { enterView, hearHoldings } from './membership.ts';
import { judgePace } from './pace.ts';
import { stirAll } from './quiet.ts';
import { followFault, hearContents, hearMiss, judgeFinish, makeReferences, pageOf } from './references.ts';
import { judgeCounts } from './results.ts';
import { closeLoan, followLoan, hearHint, hearPutpage, judgeFetch } from './serving.ts';
import type { Seen, Sight, Traffic, Victim, Visit } from './sight.ts';

function start(sight: Sight, host: Address): void {
  const { ledger, setup, peers, world } = sight;
  const { profile, view } = world.actor(host, node).context;
  const { residentAges = [], paused = false } = setup.nodes[profile.peer] ?? {};
  const record = ledger.nodes.get(host) ?? {
    ...emptyNode({ boot: 0, paused, warmup: setup.warmupReferences ?? 0, countedSince: 0 }),
    view,
  };
  const old = record.boot > 0 ? [] : [...residentAges.entries()].sort(([, a], [, b]) => b - a);
  for (const [index, age] of old)
    record.local.set(pageAt(peers, host, firstOldPage + index), { usedAt: -age, version: 0, written: false });
  ledger.nodes.set(host, Object.assign(record, { up: true, finished: !profile.hasJob }));
}

function stop({ ledger, step, refute }: Sight, host: Address): void {
  const record = present(ledger.nodes.get(host), 'the node');
  const { boot, local, global, leaving, fault } = record;
  const halted = step[0]?.purpose === 'timer';
  if (halted && (fault || local.size + global.size + leaving.size > 0))
    refute('drops', `${host} left the cluster before it had written and forwarded its pages`);
  ledger.nodes.set(host, emptyNode({ ...record, boot: boot + 1 }));
}

function hear(visit: Visit): Room | undefined {
  const { sight, seen, host, record } = visit;
  const { event } = seen;
  switch (event.type) {
    case 'putpage':
      return hearPutpage(visit, event);
    case 'fetch':
      judgeFetch(visit, event);
      break;
    case 'page':
      hearContents(visit, event);
      closeLoan(visit, event);
      hearHint(visit, event.hint);
      break;
    case 'hint':
      hearHint(visit, event.hint);
      break;
    case 'dropped':
      closeLoan(visit, event);
      break;
    case 'moved':
      followLoan(visit, event, event.holder);
      break;
    case 'miss':
      hearMiss(visit, event);
      break;
    case 'fileData':
    case 'diskReadDone':
      hearContents(visit, event as Parameters<typeof hearContents>[1]);
      break;
    case 'diskWriteDone':
    case 'fileWritten':
      hearOfLeaving(visit, event as Parameters<typeof hearOfLeaving>[1]);
      hearCleaned(visit, event as Parameters<typeof hearCleaned>[1]);
      break;
    case 'granted':
    case 'duplicate':
    case 'leavingTimeout':
      hearOfLeaving(visit, event as Parameters<typeof hearOfLeaving>[1]);
      break;
    case 'holdings':
      hearHoldings(visit, event);
      break;
    case 'gather':
      judgeSummary(visit, event);
      break;
    case 'epoch': {
      hearEpoch(visit, event);
      const master = sight.ledger.masters.get(host);
      if (master && record.epoch) master.weight = record.epoch.weights[visit.profile.peer] ?? 0;
      break;
    }
    case 'leave':
      if (!record.departing) noteDeparture(visit);
      record.departing = record.finished = true;
      stirAll(sight);
      abandonTrial(sight);
      break;
    case 'stop':
      record.finished = record.paused = true;
      break;
    case 'idle':
    case 'busy':
      record.paused = event.type === 'idle';
  }
  return undefined;
}

/** Gives the page that the message takes out of the node's memory. */
function follow(visit: Visit, { to, event }: Message<Traffic>, toClean: Set<PageId>): Victim | undefined {
  const { sight, host, record } = visit;
  switch (event.type) {
    case 'diskWrite':
    case 'fileWrite': {
      const page = 'block' in event ? pageAt(sight.peers, host, event.block) : event.page;
      return followCleaning(visit, toClean, page, event) ? undefined : followWrite(visit, page, event);
    }
    case 'release':
      return followRelease(visit, event);
    case 'putpage':
      return followPutpage(visit, to, event);
    case 'fetch':
    case 'getpage':
    case 'serve':
    case 'diskRead':
    case 'fileRead':
      if (!record.next) sight.refute('references', `${host} asked for a page that no reference needs`);
      else {
        const page = pageOf(visit, record.next);
        judgeDropped(visit, page);
        followFault(visit, page, to, event);
      }
      break;
    case 'jobFinished':
      judgeFinish(visit);
  }
  return undefined;
}

export function watchNode(sight: Sight, seen: Seen, host: Address): void {
  if (seen.purpose === 'start' || seen.purpose === 'stop') {
    stirAll(sight);
    abandonTrial(sight);
    if (seen.purpose === 'stop') return stop(sight, host);
    start(sight, host);
  }
  const { up, context } = sight.world.actor(host, node);
  const record = present(sight.ledger.nodes.get(host), 'the node');
  const visit: Visit = {
    sight,
    seen,
    host,
    record,
    settings: context.settings,
    profile: context.profile,
    frames: up ? context : undefined,
    earliest: Math.max(sight.now, record.lastUse),
    used: new Set(),
    alerts: new Map(),
    counts: {},
  };
  for (const { to, event } of seen.sent)
    if (event.type === 'holdings' && to === host) enterView(visit, event.view);
  const room = hear(visit);
  makeReferences(visit);
  const toClean = dueCleaning(visit);
  const victims: Victim[] = [];
  for (const message of seen.sent) {
    const victim = follow(visit, message, toClean);
    if (victim) victims.push(victim);
  }
  judgeCleaning(visit, toClean);
  settleLeaving(visit);
  const displaced = judgeEvictions(visit, victims, room);
  for (const victim of victims)
    if (victim.target === undefined) judgeDiscard(visit, victim, victim === displaced);
  if (victims.some((victim) => victim !== displaced && victim.hops === 0)) record.evictedAt = sight.now;
  judgeAlerts(visit);
  judgeCounts(visit);
  if (!isLastVisit(visit)) return;
  judgeFrames(visit);
  if (up) judgePace(visit, context.pace);
}
