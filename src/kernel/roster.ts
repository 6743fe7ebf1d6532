import { InputError } from '../errors.ts';
import { Actor, type Surroundings } from './actor.ts';
import type { RegionOrder } from './executors/chart.ts';
import type { ExecutorName } from './executors/compile.ts';
import { idleStandIns } from './family/casting.ts';
import { Directory } from './family/directory.ts';
import type { System } from './system.ts';
import type { Address } from './world.ts';

const HOSTS_NAMED = 12;

/** A system's actors, by number, address and host. */
export class Roster {
  readonly directory: Directory<Actor>;
  readonly actors: readonly Actor[];
  /** The actors that could have children. */
  readonly parents: readonly Actor[];
  readonly hosts = new Map<string, Actor[]>();

  constructor(system: System, surroundings: Surroundings, executor: ExecutorName, order?: RegionOrder) {
    const { hosts } = this;
    const directory = (this.directory = new Directory<Actor>(executor, order));
    const actors = (this.actors = directory.actors);
    for (const [address, spec] of Object.entries(system.actors)) {
      const host = spec.host ?? address;
      const neighbours = hosts.get(host) ?? [];
      const seat = {
        index: actors.length,
        address,
        host,
        hostIndex: neighbours[0]?.hostIndex ?? hosts.size,
        spec,
      };
      const actor = new Actor(surroundings, seat, directory);
      directory.add(actor);
      neighbours.push(actor);
      hosts.set(host, neighbours);
    }
    for (const actor of actors) actor.prepare();
    this.parents = actors.filter(({ heads }) => heads);
    for (const name of idleStandIns(actors.map(({ spec }) => spec)))
      surroundings.audit.breaches.report(
        'idleStandIn',
        { name: `the stand-in ${name}`, kind: name },
        () => 'is for nothing that the machines start',
      );
  }

  /** For a child's address, the actor that it descends from. */
  actorAt(address: Address): Actor {
    const actor = this.directory.find(address);
    if (!actor) throw new InputError(`there is no actor ${JSON.stringify(address)}`);
    return actor;
  }

  actorsOf(host: string): readonly Actor[] {
    const actors = this.hosts.get(host);
    if (actors) return actors;
    const hosts = [...this.hosts.keys()];
    const known = hosts.slice(0, HOSTS_NAMED).join(', ') + (hosts.length > HOSTS_NAMED ? ', …' : '');
    throw new InputError(`there is no host ${JSON.stringify(host)}; the hosts are ${known}`);
  }
}
