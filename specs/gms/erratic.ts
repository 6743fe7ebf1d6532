/** A network on which most messages are quick, and some come long after their senders have given up on them. */
import { setup } from 'xstate';
import { linkOf } from '../../actors/gms/addresses.ts';
import { actor, recipes, type Carry, type System } from '../../src/index.ts';

const latencyMicros = 500;
const lateShare = 0.25;
/** Several disk accesses, so that a page can leave, return and leave again meanwhile. */
const latestMicros = 80_000;

const { action } = recipes<Record<string, never>, Carry>();

/** A cost of 0 leaves the delay to chance. */
const erraticLink = setup({
  types: {} as { context: Record<string, never>; events: Carry },
  actions: {
    delay: action<'carry'>((_context, { packet, cost }, io) =>
      io.forward(packet, cost || (io.fraction() < lateShare ? io.fraction() ** 2 * latestMicros : 0)),
    ),
  },
}).createMachine({ id: 'erraticLink', tags: 'hardware', context: {}, on: { carry: { actions: 'delay' } } });

/** The receiver's link draws the delay, so that a duplicate gets one of its own. */
export function withErraticLinks(cluster: System): System {
  const hosts = new Map(
    Object.entries(cluster.actors).map(([address, { host }]) => [address, host ?? address]),
  );
  const links = [...new Set(hosts.values())].map((host) => [linkOf(host), actor(erraticLink, { host })]);
  return {
    ...cluster,
    actors: { ...cluster.actors, ...Object.fromEntries(links) },
    network: {
      route: ({ from, to }) => [
        { via: linkOf(hosts.get(from) ?? from), cost: latencyMicros },
        { via: linkOf(hosts.get(to) ?? to), cost: 0 },
      ],
    },
  };
}
