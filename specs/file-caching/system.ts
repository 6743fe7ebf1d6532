/** Puts the machines of the protocol on the hardware of 4.4. Timed runs and checks both start here. */
import { arrivals, type Workload } from '../../actors/file-caching/arrivals.ts';
import { repeater } from '../../actors/file-caching/broadcast.ts';
import { copy } from '../../actors/file-caching/copy.ts';
import { directory } from '../../actors/file-caching/directory.ts';
import { fileProcess } from '../../actors/file-caching/process.ts';
import { roster } from '../../actors/file-caching/roster.ts';
import type { Strategy } from '../../actors/file-caching/strategies.ts';
import { cpu, disk, diskActor, link } from '../../actors/hardware/index.ts';
import {
  actor,
  constant,
  present,
  type ActorSpec,
  type Address,
  type Hop,
  type Message,
  type System,
} from '../../src/index.ts';
import { cast } from '../variant.ts';
import { addressOf } from './addresses.ts';
import { describeMessage, pictureOf } from './picture.ts';
import { isEthernet, range, type Graph } from './topology.ts';

interface Roles {
  readonly arrivals: typeof arrivals;
  readonly fileProcess: typeof fileProcess;
  readonly copy: typeof copy;
  readonly roster: typeof roster;
  readonly directory: typeof directory;
  readonly disk: typeof disk;
}

const shipped: Roles = { arrivals, fileProcess, copy, roster, directory, disk };

export type Machines = Partial<Roles>;

interface Cluster {
  readonly graph: Graph;
  readonly files: number;
  readonly blocks: number;
  /** How many processes a machine runs at once. */
  readonly concurrency: number;
  readonly strategy: Strategy;
  readonly memory: number;
  /** With `false` there are no links or network queues, and any message takes one `delayMicros`. */
  readonly hardware?: boolean;
  readonly delayMicros: number;
  readonly diskMicros: number;
  readonly messageMicros: number;
  workload(machine: number): Workload;
}

type Actors = [Address, ActorSpec][];

function actorsOfMachine(machine: number, cluster: Cluster, roles: Roles): Actors {
  const { graph, blocks, memory, diskMicros } = cluster;
  const host = addressOf.host(machine);
  const repeater = graph.topology === 'ethernet-broadcast' ? addressOf.repeater : undefined;
  const [nextHop] = graph.path(machine, 0);
  const processes = range(cluster.concurrency).map((slot) => addressOf.process(machine, slot));
  const files = range(cluster.files).map((file) => ({
    local: addressOf.copy(machine, file),
    roster: addressOf.roster(machine, file),
    master: addressOf.copy(0, file),
    directory: addressOf.directory(file),
    repeater,
  }));
  const forProcess = constant({ machine, arrivals: addressOf.arrivals(machine), files });
  const actors: Actors = [
    [
      addressOf.arrivals(machine),
      actor(roles.arrivals, { host, input: constant({ workload: cluster.workload(machine), processes }) }),
    ],
    ...processes.map((address): Actors[0] => [
      address,
      actor(roles.fileProcess, { host, input: forProcess }),
    ]),
  ];
  files.forEach(({ local, roster, directory }, file) => {
    const input = constant({
      machine,
      upstream: nextHop === undefined ? undefined : addressOf.copy(nextHop, file),
      directory,
      disk: addressOf.disk(machine),
      firstBlock: file * blocks,
      strategy: cluster.strategy,
      memory,
    });
    actors.push([local, actor(roles.copy, { host, input })], [roster, actor(roles.roster, { host })]);
    if (machine > 0) return;
    const sites = range(graph.machines).map((site) => ({
      copy: addressOf.copy(site, file),
      roster: addressOf.roster(site, file),
    }));
    actors.push([directory, actor(roles.directory, { host, input: constant({ sites, repeater }) })]);
  });
  const costs = { sequentialMicros: diskMicros, randomMicros: diskMicros };
  actors.push([addressOf.disk(machine), diskActor(host, costs, roles.disk)]);
  if (cluster.hardware !== false) actors.push([addressOf.cpu(machine), actor(cpu, { host })]);
  return actors;
}

/** Every message is one unit long. A point-to-point link only delays it; an Ethernet is taken meanwhile. */
function linksOf({ graph, delayMicros }: Cluster): Actors {
  const linkWith = (latencyMicros: number, bytesPerMicro: number): ActorSpec =>
    actor(link, { input: constant({ latencyMicros, bytesPerMicro, controllerMicrosPerByte: 0 }) });
  if (!isEthernet(graph.topology))
    return graph.edges.map(([a, b]) => [addressOf.link(a, b), linkWith(delayMicros, Infinity)]);
  return [[addressOf.ethernet, linkWith(0, 1 / delayMicros)]];
}

function actorsOfNetwork(cluster: Cluster): Actors {
  const actors = cluster.hardware === false ? [] : linksOf(cluster);
  if (cluster.graph.topology === 'ethernet-broadcast')
    actors.push([addressOf.repeater, actor(repeater, { host: addressOf.ethernet })]);
  return actors;
}

/** The links and network queues between two machines. The repeater has no machine's number. */
function hopsBetween({ graph, messageMicros }: Cluster, from: number, to: number): Hop[] {
  const queueOf = (machine: number): Hop => ({ via: addressOf.cpu(machine), cost: messageMicros });
  const medium = { via: addressOf.ethernet, cost: 1 };
  if (to === graph.machines) return [medium];
  if (from === graph.machines) return [queueOf(to)];
  if (isEthernet(graph.topology)) return [medium, queueOf(to)];
  return graph
    .path(from, to)
    .flatMap((next, index, path) => [
      { via: addressOf.link(path[index - 1] ?? from, next), cost: 1 },
      queueOf(next),
    ]);
}

export function clusterSystem(cluster: Cluster, own?: Machines): System {
  const roles = cast(shipped, own);
  const { machines } = cluster.graph;
  const byMachine = range(machines).map((machine) => actorsOfMachine(machine, cluster, roles));
  const machineOf = new Map(
    byMachine.flatMap((actors, machine) => actors.map(([address]) => [address, machine] as const)),
  );
  const routes = range(machines + 1).map((): Hop[][] => []);
  const route = (message: Message): Hop[] => {
    const from = machineOf.get(message.from) ?? machines;
    const to = machineOf.get(message.to) ?? machines;
    return (present(routes[from], 'the routes')[to] ??= hopsBetween(cluster, from, to));
  };
  return {
    actors: Object.fromEntries([...byMachine.flat(), ...actorsOfNetwork(cluster)]),
    network: cluster.hardware === false ? { latencyMicros: cluster.delayMicros } : { route },
    tickMicros: 1,
    describe: describeMessage,
    picture: (world) => pictureOf(world, cluster),
  };
}
