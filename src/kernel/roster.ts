import { InputError } from '../errors.ts';
import { Actor, type Surroundings } from './actor.ts';
import type { RegionOrder } from './executors/chart.ts';
import { compile, type ExecutorName } from './executors/compile.ts';
import type { System } from './system.ts';
import type { Address } from './world.ts';

const HOSTS_NAMED = 12;

/** A system's actors, by number, address and host. */
export class Roster {
  readonly actors: Actor[] = [];
  readonly hosts = new Map<string, Actor[]>();
  private readonly byAddress = new Map<Address, Actor>();

  constructor(system: System, surroundings: Surroundings, executor: ExecutorName, order?: RegionOrder) {
    const { actors, hosts } = this;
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
      const actor = new Actor(surroundings, seat, compile(spec.machine, order), executor);
      actors.push(actor);
      neighbours.push(actor);
      hosts.set(host, neighbours);
      this.byAddress.set(address, actor);
    }
  }

  actorAt(address: Address): Actor {
    const actor = this.byAddress.get(address);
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
