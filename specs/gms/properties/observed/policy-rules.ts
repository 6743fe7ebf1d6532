/** The rules of the other shipped policies, as the manual gives them. */
import { node } from '../../../../actors/gms/node/machine.ts';
import type { PageId } from '../../../../actors/gms/pages.ts';
import { present, type Address } from '../../../../src/index.ts';
import { balancedRules } from './balanced.ts';
import type { Frame, NodeRecord } from './ledger.ts';
import { ageOf, freeFrames, timeOf, type PolicyRules, type Sight, type Victim, type Visit } from './sight.ts';

const others = ({ record, host }: Visit): Address[] =>
  record.view?.members.filter((member) => member !== host) ?? [];
const recordOf = ({ sight }: Visit, host: Address): NodeRecord =>
  present(sight.ledger.nodes.get(host), 'the node');
const othersUp = (visit: Visit): Address[] =>
  others(visit).filter((host) => visit.sight.ledger.nodes.get(host)?.up);
const freeOn = (visit: Visit, host: Address): number =>
  freeFrames({ profile: visit.sight.world.actor(host, node).context.profile, record: recordOf(visit, host) });

function oldestUse(...memories: Iterable<readonly [PageId, Frame]>[]): number {
  let oldest = Infinity;
  for (const frames of memories) for (const [, { usedAt }] of frames) oldest = Math.min(oldest, usedAt);
  return oldest;
}

const usedAt = (time: number, isGlobal: boolean) => (victim: Victim) =>
  victim.frame.usedAt === time && victim.hops > 0 === isGlobal;

/** Whether a page goes to one of the servers whose oldest page is oldest, unless it is older still. */
function goesToOldest(visit: Visit, { frame, target }: Victim, uses: Map<Address, number>): boolean {
  const oldest = Math.min(...uses.values());
  const rival = visit.sight.now - oldest;
  if (target === undefined) return rival <= ageOf(visit, frame, false, timeOf(visit));
  return uses.get(target) === oldest && rival >= ageOf(visit, frame, false, visit.earliest);
}

function followsGlobalLru(visit: Visit, victim: Victim): boolean {
  const servers = othersUp(visit);
  const roomy = servers.filter((host) => freeOn(visit, host) > 0);
  if (roomy.length > 0) return roomy.some((host) => host === victim.target);
  const records = servers.map((host) => [host, recordOf(visit, host)] as const);
  return goesToOldest(
    visit,
    victim,
    new Map(records.map(([host, each]) => [host, oldestUse(each.local, each.global)])),
  );
}

/** When the global page at the policy's depth was used, among all but one, and who has one of that age. */
function atDepth({ ledger, setup }: Sight, except: PageId): { time: number; holders: Address[] } {
  const copies = [...ledger.nodes].flatMap(([host, { global }]) =>
    [...global].filter(([page]) => page !== except).map(([, frame]) => ({ host, time: frame.usedAt })),
  );
  const place = Math.round((setup.shipped?.depth ?? 0) * (copies.length - 1));
  const time = copies.sort((a, b) => a.time - b.time)[place]?.time ?? NaN;
  return { time, holders: copies.filter((copy) => copy.time === time).map(({ host }) => host) };
}

const depth: PolicyRules = {
  allows(visit, victim) {
    const { target, page } = victim;
    const servers = othersUp(visit);
    if (target === undefined || servers.some((host) => freeOn(visit, host) > 0))
      return followsGlobalLru(visit, victim);
    const { holders } = atDepth(visit.sight, page);
    if (holders.includes(target)) return true;
    return (
      (holders.length === 0 || holders.some((host) => !servers.includes(host))) &&
      followsGlobalLru(visit, victim)
    );
  },
  victim({ sight, host }, arriving) {
    const { time, holders } = atDepth(sight, arriving);
    if (!holders.includes(host)) return 'oldest';
    return holders.every((holder) => holder === host) ? usedAt(time, true) : () => true;
  },
};

const nChance: PolicyRules = {
  allows(visit, { page, hops, target }) {
    visit.record.duplicates.delete(page);
    return (
      (target !== undefined) ===
      (hops < (visit.sight.setup.shipped?.chances ?? 2) && others(visit).length > 0)
    );
  },
  victim({ sight, record: { local, global, duplicates }, settings }, arriving) {
    for (const page of duplicates) if (local.get(page)?.written !== false) duplicates.delete(page);
    // A policy names only the page, so of one that is both local and global either copy may go.
    if ([...global.keys()].some((page) => local.has(page))) return () => true;
    if (duplicates.size > 0)
      return usedAt(oldestUse([...local].filter(([page]) => duplicates.has(page))), false);
    if (sight.now - oldestUse(local) >= settings.idleAgeMicros) return 'oldest';
    const recirculating = oldestUse([...global].filter(([page]) => page !== arriving));
    const arrivedAt = global.get(arriving)?.usedAt ?? NaN;
    if (recirculating === arrivedAt) return () => true;
    if (recirculating < arrivedAt) return usedAt(recirculating, true);
    return local.size > 0 ? usedAt(oldestUse(local), false) : 'oldest';
  },
  serves({ record }, { page, isPutpage, hint }) {
    const isDuplicate = !isPutpage && record.local.has(page);
    if (isDuplicate) record.duplicates.add(page);
    return hint === (isDuplicate ? page : undefined);
  },
  hears: ({ record }, page) => void record.duplicates.add(page as PageId),
};

const hints: PolicyRules = {
  allows: (visit, victim) =>
    goesToOldest(
      visit,
      victim,
      new Map(others(visit).map((host) => [host, visit.record.hints.get(host) ?? -Infinity])),
    ),
  serves(visit, { isPutpage, isFull, hint }) {
    const { record, profile } = visit;
    if (freeFrames(visit) > profile.freeHigh) return hint === Infinity;
    const age = Math.max(0, timeOf(visit) - oldestUse(record.local, record.global));
    // A page counts while it is being served, and one that is replaced does not.
    if (typeof hint !== 'number' || hint === Infinity) return false;
    return isPutpage ? hint === age || (isFull && hint < age) : hint >= age;
  },
  hears: ({ sight, seen, record }, age) => void record.hints.set(seen.from, sight.now - (age as number)),
};

const rules: Readonly<Record<string, PolicyRules>> = {
  none: { allows: (_visit, { target }) => target === undefined },
  'global-lru': { allows: followsGlobalLru },
  depth,
  'n-chance': nChance,
  hints,
  naive: {
    allows(visit, { target }) {
      const idle = othersUp(visit).filter(
        (host) => recordOf(visit, host).finished || recordOf(visit, host).paused,
      );
      return target === idle[visit.record.turn++ % idle.length];
    },
  },
  balanced: balancedRules,
};

export const rulesOf = ({ setup: { shipped } }: Sight): PolicyRules | undefined =>
  shipped && rules[shipped.policy];
