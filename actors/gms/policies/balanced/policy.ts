/**
 * Voelker et al., "Managing Server Load in Global Memory Systems", section 6: a page goes to a server by a
 * mix of its age weight and its target weight, within bounds on the load that each server may be given.
 */
import { constant, InputError, type Address } from '../../../../src/index.ts';
import { daemonOf } from '../../addresses.ts';
import { classOf, oldestAge, spareFrames } from '../../node-facts.ts';
import type { Eviction, PlacementPolicy, PolicyEffects, PolicyNode } from '../../policy.ts';
import { balancingDaemon } from './daemon.ts';
import { select, type Server } from './frequencies.ts';
import { balancingInvariants } from './invariants.ts';
import type { BalancingHint, BalancingOptions, Estimates, Sample, Status, Traffic } from './messages.ts';

export const defaultBalancing: BalancingOptions = {
  b: 0.5,
  tune: false,
  ages: 'initiator',
  x: 16,
  localLimit: 0.1,
  serviceMicros: 194,
  periodMicros: 250e3,
};

interface Knowledge {
  servers: Map<Address, Status>;
  own: Estimates | undefined;
  traffic: Traffic;
}

const noTraffic = (): Traffic => ({ requests: 0, evictions: 0, served: 0, clients: [] });
const unheardOf: Status = { replaceable: 0, limit: 1, clients: 1, unused: 0, oldUse: Infinity };

function sample(
  node: PolicyNode<Knowledge>,
  { now, self }: PolicyEffects,
  options: BalancingOptions,
): Sample {
  const { local, global, settings, profile, view, policyState } = node;
  const nodeClass = classOf(node, now);
  let idlePages = spareFrames(node) + global.frames.size;
  if (nodeClass === 'local') {
    for (const { usedAt } of local.frames.values()) if (now - usedAt >= settings.idleAgeMicros) idlePages++;
  }
  const tellsAge = options.ages === 'piggyback' && nodeClass !== 'global';
  return {
    type: 'sample',
    ...policyState.traffic,
    nodeClass,
    frames: profile.frames,
    idlePages,
    oldUse: tellsAge ? now - oldestAge(node, now, Math.min(options.x, profile.frames)) : Infinity,
    view: view?.id ?? -1,
    others: view?.members.filter((member) => member !== self) ?? [],
  };
}

/** By peer, from the epoch. Undefined for a page that GMS would discard. */
function epochWeights({ epoch, ageMicros, peers }: Eviction, self: Address): readonly number[] | undefined {
  if (!epoch || ageMicros >= epoch.minAge) return undefined;
  const weights = epoch.weights.with(peers.indexOf(self), 0);
  return weights.some((weight) => weight > 0) ? weights : undefined;
}

/** By peer, the age of its x-th oldest page. Undefined for a page that is older than them all. */
function reportedWeights(statuses: readonly Status[], ageMicros: number, now: number): number[] | undefined {
  const ages = statuses.map(({ oldUse }) => Math.max(0, now - oldUse));
  if (ages.includes(Infinity)) return ages.map((age) => (age === Infinity ? 1 : 0));
  return ages.some((age) => age > ageMicros) ? ages : undefined;
}

export function balancedPolicy(
  given: Partial<BalancingOptions> = {},
): PlacementPolicy<Knowledge, BalancingHint> {
  const options = constant({ ...defaultBalancing, ...given });
  if (!(options.b >= 0 && options.b <= 1)) throw new InputError(`b must be from 0 to 1, not ${options.b}`);
  return {
    name: 'balanced',
    epochs: options.ages === 'initiator',
    daemon: balancingDaemon(options),
    invariants: () => balancingInvariants,
    state: () => ({ servers: new Map(), own: undefined, traffic: noTraffic() }),

    place(eviction, io, { policyState: { servers: known, own, traffic } }) {
      const { peers, members, hops, ageMicros } = eviction;
      if (hops === 0) traffic.evictions++;
      const statuses = peers.map((peer) => (members.includes(peer) && known.get(peer)) || unheardOf);
      const weights =
        options.ages === 'initiator'
          ? epochWeights(eviction, io.self)
          : reportedWeights(statuses, ageMicros, io.now);
      if (!weights || !own) return undefined;

      const servers = statuses.map((status, peer): Server => ({ ...status, ageWeight: weights[peer] ?? 0 }));
      const situation = {
        b: own.b,
        intervalMicros: own.intervalMicros,
        serviceMicros: options.serviceMicros,
        servers,
      };
      const { frequencies, withheld } = select(situation);
      io.note({ type: 'balanced', ...situation, frequencies, withheld });
      const target = peers[io.weighted([...frequencies, withheld])];
      if (target !== undefined) return target;
      // Its putpage and getpage count as if they were made, or a bound would loosen because it binds.
      traffic.requests += 2;
      io.count('withheld');
      return undefined;
    },

    serve({ client }, io, { policyState: { own, traffic } }) {
      traffic.served++;
      if (!traffic.clients.includes(client)) traffic.clients = [...traffic.clients, client].sort();
      return own && { kind: 'reply', server: io.self, status: own.status };
    },

    hear(hint, io, node) {
      const { policyState: knowledge } = node;
      if (hint.kind === 'sample') {
        io.send(daemonOf(io.self), sample(node, io, options));
        knowledge.traffic = noTraffic();
      } else if (hint.kind === 'estimates') knowledge.own = hint;
      else {
        knowledge.servers.set(hint.server, hint.status);
        if (hint.kind === 'reply') knowledge.traffic.requests++;
      }
    },
  };
}
