/** The policy `balanced` and its daemon, worked out again from what each node is sent. */
import type {
  BalancingHint,
  BalancingOptions,
  Sample,
  Status,
} from '../../../../actors/gms/policies/balanced/messages.ts';
import { present, type Address } from '../../../../src/index.ts';
import { sum } from '../sum.ts';
import type { Balancer, NodeRecord } from './ledger.ts';
import {
  ageOf,
  freeFrames,
  sentOf,
  timeOf,
  type PolicyRules,
  type Seen,
  type Sight,
  type Victim,
  type Visit,
} from './sight.ts';

const optionsOf = ({ setup }: Sight): BalancingOptions => present(setup.shipped, 'the policy').balancing;
const noTraffic = (): Balancer['traffic'] => ({ requests: 0, evictions: 0, served: 0, clients: [] });

function balancerOf(sight: Sight, record: NodeRecord): Balancer {
  const { b } = optionsOf(sight);
  return (record.balancer ??= {
    servers: new Map(),
    own: undefined,
    traffic: noTraffic(),
    announced: undefined,
    b,
    climb: undefined,
  });
}

/** Whether `actual` has each of these fields, with numbers right but for rounding. */
function agrees(actual: unknown, wanted: unknown): boolean {
  if (typeof actual === 'number' && typeof wanted === 'number')
    return actual === wanted || Math.abs(actual - wanted) < 1e-6;
  if (typeof actual !== 'object' || typeof wanted !== 'object' || !actual || !wanted)
    return actual === wanted;
  if (Array.isArray(wanted) && (actual as unknown[]).length !== wanted.length) return false;
  return Object.entries(wanted).every(([key, value]) =>
    agrees((actual as Record<string, unknown>)[key], value),
  );
}

/** By peer. All are 0 for a page that is too old to keep. */
function ageWeights(visit: Visit, statuses: readonly (Status | undefined)[], age: number): number[] {
  const {
    sight,
    record: { epoch },
    profile,
  } = visit;
  if (optionsOf(sight).ages === 'initiator')
    return sight.peers.map((_, peer) =>
      epoch && age < epoch.minAge && peer !== profile.peer ? (epoch.weights[peer] ?? 0) : 0,
    );
  const ages = statuses.map((status) => Math.max(0, sight.now - (status?.oldUse ?? Infinity)));
  if (ages.includes(Infinity)) return ages.map((each) => Number(each === Infinity));
  return ages.map((each) => (Math.max(...ages) > age ? each : 0));
}

/** Mixes the two kinds of weight, holds the servers that pass their bounds there, and shares the rest out again. */
function frequenciesOf(
  b: number,
  ages: readonly number[],
  sizes: readonly number[],
  bounds: readonly number[],
  rest = 1,
): number[] {
  const shares = (weights: readonly number[], otherwise: readonly number[]): number[] =>
    (sum(weights) > 0 ? weights : otherwise).map((weight, _, all) => weight / (sum(all) || 1));
  const bySize = shares(sizes, ages);
  const mixed = shares(ages, sizes).map((share, peer) => rest * (b * (bySize[peer] ?? 0) + (1 - b) * share));
  const held = mixed.map((share, peer) => (share > (bounds[peer] ?? 0) ? bounds[peer] : undefined));
  if (held.every((bound) => bound === undefined)) return mixed;
  const open = (weights: readonly number[]): number[] =>
    weights.map((weight, peer) => (held[peer] === undefined ? weight : 0));
  const left = Math.max(0, rest - sum(held.map((bound) => bound ?? 0)));
  return frequenciesOf(b, open(ages), open(sizes), bounds, left).map((share, peer) => held[peer] ?? share);
}

function allowsAt(visit: Visit, { frame, hops, target }: Victim, at: number): boolean {
  const { sight, host, record } = visit;
  const { servers, own, traffic } = balancerOf(sight, record);
  const statuses = sight.peers.map((peer) =>
    record.view?.members.includes(peer) ? servers.get(peer) : undefined,
  );
  const ages = ageWeights(visit, statuses, ageOf(visit, frame, hops > 0, at));
  if (!own || sum(ages) === 0) return target === undefined;
  const bounds = statuses.map((status) => {
    const { limit = 1, clients = 1, unused = 0 } = status ?? {};
    const utilization = limit / clients + (clients > 1 ? unused / (clients - 1) : 0);
    return utilization && (utilization * own.intervalMicros) / optionsOf(sight).serviceMicros;
  });
  const frequencies = frequenciesOf(
    own.b,
    ages,
    statuses.map((status) => status?.replaceable ?? 0),
    bounds,
  );
  // A few draws cannot show frequencies, so those that it notes are held against these.
  if (
    !sight.world.notes.some(({ by, note }) => by === host && agrees(note, { type: 'balanced', frequencies }))
  )
    return false;
  if (target !== undefined) return (frequencies[sight.peers.indexOf(target)] ?? 0) > 0;
  traffic.requests += 2;
  return frequencies.every((share, peer) => share === 0 || agrees(share, bounds[peer]));
}

function trueSample(visit: Visit): Omit<Sample, 'type'> {
  const { sight, host, record, settings, profile } = visit;
  const { now } = sight;
  const { ages, x } = optionsOf(sight);
  const pages = record.evictedAt > 0 && now - record.evictedAt <= 1e6;
  const nodeClass = record.finished || record.paused ? 'idle' : pages ? 'global' : 'local';
  const spare = Math.max(0, freeFrames(visit) - profile.freeHigh);
  const unused = [...record.local.values()].filter(
    ({ usedAt }) => now - usedAt >= settings.idleAgeMicros,
  ).length;
  const byAge = [...record.local.values(), ...record.global.values()].sort((a, b) => a.usedAt - b.usedAt);
  const rank = Math.min(x, profile.frames) - spare;
  const frame = byAge[rank - 1];
  const age = rank <= 0 ? Infinity : frame ? ageOf(visit, frame, false, timeOf(visit)) : 0;
  return {
    ...balancerOf(sight, record).traffic,
    nodeClass,
    frames: profile.frames,
    idlePages: spare + record.global.size + (nodeClass === 'local' ? unused : 0),
    oldUse: ages === 'piggyback' && nodeClass !== 'global' ? now - age : Infinity,
    view: record.view?.id ?? -1,
    others: record.view?.members.filter((member) => member !== host) ?? [],
  };
}

export const balancedRules: PolicyRules = {
  allows(visit, victim) {
    if (victim.hops === 0) balancerOf(visit.sight, visit.record).traffic.evictions++;
    return allowsAt(visit, victim, visit.earliest) || allowsAt(visit, victim, timeOf(visit));
  },
  serves({ sight, host, record }, { client, hint }) {
    const { own, traffic } = balancerOf(sight, record);
    traffic.served++;
    traffic.clients = [...new Set([...traffic.clients, client])].sort();
    return agrees(hint, own && { kind: 'reply', server: host, status: own.status });
  },
  hears(visit, given) {
    const { sight, seen, host, record } = visit;
    const hint = given as BalancingHint;
    const balancer = balancerOf(sight, record);
    if (hint.kind === 'estimates') balancer.own = hint;
    else if (hint.kind === 'sample') {
      if (!agrees(sentOf(seen, 'sample'), trueSample(visit)))
        sight.refute(
          'policy',
          `${host} did not give its daemon this account of itself: ${JSON.stringify(trueSample(visit))}`,
        );
      balancer.traffic = noTraffic();
    } else {
      balancer.servers.set(hint.server, hint.status);
      if (hint.kind === 'reply') balancer.traffic.requests++;
    }
  },
};

/** Every four periods of paging b moves by a quarter, and it turns round when the job has slowed. */
function tune(balancer: Balancer, { nodeClass, evictions }: Sample): void {
  const { climb } = balancer;
  if (nodeClass !== 'global') balancer.climb = undefined;
  else if (!climb) balancer.climb = { direction: 1, periods: 0, evictions: 0, previous: 0 };
  else {
    climb.evictions += evictions;
    if (++climb.periods < 4) return;
    const direction = climb.evictions < climb.previous ? -climb.direction : climb.direction;
    balancer.climb = { direction, periods: 0, evictions: 0, previous: climb.evictions };
    balancer.b = Math.min(1, Math.max(0, balancer.b + direction / 4));
  }
}

function isNews({ announced }: Balancer, { view, frames }: Sample, { limit, replaceable }: Status): boolean {
  if (announced?.view !== view || announced.status.limit !== limit) return true;
  const before = announced.status.replaceable;
  return (before === 0) !== (replaceable === 0) || Math.abs(replaceable - before) >= frames / 8;
}

export function watchDaemon(sight: Sight, { event, purpose, sent, to: daemon }: Seen, host: Address): void {
  const record = sight.ledger.nodes.get(host);
  if (sight.setup.shipped?.policy !== 'balanced' || !record || purpose === 'stop') return;
  const owes = (to: Address, hint: BalancingHint): void => {
    if (!sent.some((message) => agrees(message, { to, event: { hint } })))
      sight.refute('policy', `${daemon} did not tell ${to} ${JSON.stringify(hint)}`);
  };
  if (event.type !== 'sample') return owes(host, { kind: 'sample' });
  const { localLimit, serviceMicros, periodMicros, tune: tunes } = optionsOf(sight);
  const balancer = balancerOf(sight, record);
  const limit = event.nodeClass === 'idle' ? 1 : localLimit;
  const status: Status = {
    replaceable:
      event.nodeClass === 'idle' ? event.frames : event.nodeClass === 'local' ? event.idlePages : 0,
    limit,
    clients: event.clients.length || 1,
    unused: Math.max(0, limit - (event.served * serviceMicros) / periodMicros),
    oldUse: event.oldUse,
  };
  owes(host, { kind: 'estimates', b: balancer.b, intervalMicros: periodMicros / event.requests, status });
  if (isNews(balancer, event, status)) {
    balancer.announced = { view: event.view, status };
    for (const other of event.others) owes(other, { kind: 'announcement', server: host, status });
  } else if (sent.length > 1) sight.refute('policy', `${daemon} announces a status that has hardly changed`);
  if (tunes) tune(balancer, event);
}
