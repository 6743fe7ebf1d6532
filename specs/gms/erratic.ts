/** A network on which most messages are quick, and some come long after their senders have given up on them. */
import { setup } from 'xstate';
import { linkOf } from '../../actors/gms/addresses.ts';
import { actor, recipes, type Carry, type System } from '../../src/index.ts';

const latencyMicros = 500;
/** Several disk accesses, so that a page can leave, return and leave again meanwhile. */
const latestMicros = 80_000;

interface Weather {
  lateShare: number;
}

const { action } = recipes<Weather, Carry>();

/** A cost of 0 leaves the delay to chance. */
const erraticLink = setup({
  types: {} as { context: Weather; events: Carry; input: Weather },
  actions: {
    delay: action<'carry'>(({ lateShare }, { packet, cost }, io) =>
      io.forward(packet, cost || (io.fraction() < lateShare ? io.fraction() ** 2 * latestMicros : 0)),
    ),
  },
}).createMachine({
  id: 'erraticLink',
  tags: 'hardware',
  context: ({ input }) => input,
  on: { carry: { actions: 'delay' } },
});

/**
 * The receiver's link draws the delay, so that a duplicate gets one of its own. Where few messages are late, one can
 * outlast a whole exchange of the others, so the seed says how many are.
 */
export function withErraticLinks(cluster: System, seed: number): System {
  const input = { lateShare: seed % 3 === 0 ? 0.07 : 0.25 };
  const hosts = new Map(
    Object.entries(cluster.actors).map(([address, { host }]) => [address, host ?? address]),
  );
  const links = [...new Set(hosts.values())].map((host) => [
    linkOf(host),
    actor(erraticLink, { host, input }),
  ]);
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
