import { identityOf, type ActorView, type World } from '../../kernel/world.ts';

function grouped<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** The actors, by the machine that they run. */
export function peerActors({ actors }: World): ActorView[][] {
  return grouped(actors, ({ machine }) => identityOf(machine));
}

/** The hosts, by the machines that they run. Those that only carry messages are left out. */
export function peerHosts(world: World): string[][] {
  const roles = new Map<string, string>();
  for (const [role, peers] of peerActors(world).entries()) {
    if (peers[0]?.machine.events.includes('carry')) continue;
    for (const host of new Set(peers.map((peer) => peer.host)))
      roles.set(host, `${roles.get(host) ?? ''} ${role}`);
  }
  return grouped(roles.keys(), (host) => roles.get(host));
}
