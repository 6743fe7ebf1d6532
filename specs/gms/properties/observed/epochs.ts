/** The epochs, worked out again: each summary from the true ages, and each plan from the summaries that were sent. */
import type { AgeSummary, Epoch } from '../../../../actors/gms/epoch.ts';
import type { Settings } from '../../../../actors/gms/settings.ts';
import { formatMicros, type Address } from '../../../../src/index.ts';
import { sum } from '../sum.ts';
import { reportedAges, reportsTruly, wrongWeights } from '../weights.ts';
import type { Ages, Office } from './ledger.ts';
import { openTrial } from './lru-share.ts';
import { judgeAnnounced } from './results.ts';
import {
  ageOf,
  freeFrames,
  sentOf,
  tickMicros,
  timeOf,
  type EventOf,
  type Seen,
  type Sight,
  type Visit,
} from './sight.ts';

export function judgeSummary(visit: Visit, { view }: EventOf<'gather'>): void {
  const { sight, seen, host, record, profile, settings } = visit;
  const summary = sentOf(seen, 'summary')?.summary;
  if (!summary) {
    if (record.view?.id === view) sight.refute('weights', `${host} was asked for its ages, and sent none`);
    return;
  }
  const at = timeOf(visit);
  const ages: Ages = [];
  const spare = record.departing ? 0 : Math.max(0, freeFrames(visit) - profile.freeHigh);
  let idle = spare + record.global.size;
  for (const [page, frame] of record.global) ages.push([page, ageOf(visit, frame, true, at)]);
  for (const [page, frame] of record.local) {
    ages.push([page, ageOf(visit, frame, false, at)]);
    if (at - frame.usedAt >= settings.idleAgeMicros) idle++;
  }
  record.reported = ages;
  const offered = reportedAges(summary).filter((age) => age === Infinity).length;
  if (offered !== spare)
    sight.refute('weights', `${host} reported ${offered} spare frames, and has ${spare}`);
  else if (!reportsTruly(summary, ages))
    sight.refute(
      'weights',
      `${host} reported pages that it does not have, or with ages that they do not have`,
    );
  if (summary.idlePages !== idle)
    sight.refute('sizes', `${host} reported ${summary.idlePages} idle pages, and has ${idle}`);
  if (summary.replaced !== record.replaced)
    sight.refute(
      'sizes',
      `${host} reported ${summary.replaced} pages as replaced, and there were ${record.replaced}`,
    );
}

export function hearEpoch({ record }: Visit, { epoch }: EventOf<'epoch'>): void {
  if (record.view?.id !== epoch.view || epoch.number <= (record.epoch?.number ?? 0)) return;
  Object.assign(record, { epoch, replaced: 0, consumed: 0, alerted: false });
}

const within = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));
const isNear = (value: number, wanted: number): boolean => Math.abs(value - wanted) <= 1e-9 * wanted;

function wrongSize(
  settings: Settings,
  office: Office,
  now: number,
  { pages, durationMicros }: Epoch,
): string | undefined {
  const total = (count: (summary: AgeSummary) => number): number =>
    sum([...office.summaries.values()].map(count));
  const idle = total(({ idlePages }) => idlePages);
  const all = total(({ counts }) => sum(counts));
  const lasted = now - office.startedAt;
  const rate = lasted > 0 ? total(({ replaced }) => replaced) / lasted : 0;
  const isScarce = idle === 0 || idle < all * settings.minIdleShare;
  const expected = within(
    rate * settings.epochMicros,
    idle * settings.minEpochShare,
    idle * settings.maxEpochShare,
  );
  const wanted = isScarce ? 0 : Math.min(all, settings.epochPages ?? Math.ceil(expected));
  if (pages !== wanted) return `M is ${pages}, and should be ${wanted}, with ${idle} of ${all} pages idle`;
  const foreseen = Math.min(pages / rate, office.trigger === 'inaccurate' ? lasted : Infinity);
  const duration = isScarce
    ? settings.epochMicros
    : within(2 * foreseen, settings.minEpochMicros, settings.maxEpochMicros);
  return isNear(durationMicros, duration)
    ? undefined
    : `T is ${formatMicros(durationMicros)}, and should be ${formatMicros(duration)}`;
}

function reachesAll({ sent }: Seen, type: 'gather' | 'epoch', members: readonly Address[]): boolean {
  return members.every((member) => sent.some(({ to, event }) => to === member && event.type === type));
}

function judgePlan(sight: Sight, seen: Seen, settings: Settings, office: Office, epoch: Epoch): void {
  const { peers, now } = sight;
  const { view, number, summaries } = office;
  const missing = view.members.find((member) => !summaries.has(member));
  if (missing !== undefined && seen.purpose !== 'timer')
    sight.refute('weights', `${seen.to} planned an epoch without waiting for the ages of ${missing}`);
  if (
    epoch.view !== view.id ||
    epoch.number !== number + 1 ||
    epoch.startedAt !== now ||
    !reachesAll(seen, 'epoch', view.members)
  )
    sight.refute('endings', `${seen.to} did not tell every member that epoch ${number + 1} begins now`);
  const weights = wrongWeights(
    peers,
    epoch,
    peers.map((peer) => summaries.get(peer)),
  );
  if (weights) sight.refute('weights', weights);
  const size = wrongSize(settings, office, now, epoch);
  if (size) sight.refute('sizes', size);
  openTrial(sight, epoch, [...summaries.keys()]);
}

/** The reason that an event gives an initiator to end its epoch. */
function triggerOf({ now }: Sight, { event }: Seen, office: Office | undefined): Office['trigger'] {
  if (!office || office.trigger) return undefined;
  if (event.type === 'convene') return 'view';
  // Time stands still in a search.
  if (event.type === 'duration')
    return now === 0 || now >= office.endsAt - tickMicros ? 'duration' : undefined;
  if (event.type !== 'replaced' && event.type !== 'inaccurate') return undefined;
  return event.view === office.view.id && event.number === office.number ? event.type : undefined;
}

export function watchInitiator(sight: Sight, seen: Seen, host: Address, settings: Settings): void {
  const {
    ledger: { offices },
    now,
  } = sight;
  const { event } = seen;
  judgeAnnounced(sight, seen, 'epochs', 'epoch');
  if (event.type === 'resign' || seen.purpose === 'stop') offices.delete(host);
  if ((event.type === 'convene' || event.type === 'appoint') && !offices.has(host)) {
    const { number, startedAt, durationMicros } =
      event.type === 'appoint' ? event.epoch : { number: 0, startedAt: now, durationMicros: 0 };
    offices.set(host, {
      view: event.view,
      number,
      startedAt,
      endsAt: now + durationMicros,
      trigger: undefined,
      summaries: new Map(),
    });
  }
  const office = offices.get(host);
  const trigger = triggerOf(sight, seen, office);
  if (office && trigger) {
    office.trigger = trigger;
    if (!reachesAll(seen, 'gather', office.view.members))
      sight.refute(
        'endings',
        `epoch ${office.number} is over ("${trigger}"), and ${seen.to} did not ask every member for its ages`,
      );
  } else if (sentOf(seen, 'gather'))
    sight.refute('endings', `${seen.to} ended an epoch that was not due to end`);
  if (!office?.trigger) return;
  if (
    event.type === 'summary' &&
    event.view === office.view.id &&
    event.number === office.number + 1 &&
    !office.summaries.has(seen.from)
  )
    office.summaries.set(seen.from, event.summary);
  const epoch = sentOf(seen, 'epoch')?.epoch;
  if (epoch) {
    judgePlan(sight, seen, settings, office, epoch);
    offices.delete(host);
  } else if (office.summaries.size === office.view.members.length)
    sight.refute('endings', `${seen.to} has the ages of every member, and plans no epoch`);
}
