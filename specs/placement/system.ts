/** Puts the daemons on workstations, beside a file server and an Ethernet. Timed runs and checks both start here. */
import { disk, diskActor, link, sharedCpu } from '../../actors/hardware/index.ts';
import { bal } from '../../actors/placement/bal.ts';
import { fileServer, filesPerDump } from '../../actors/placement/file-server.ts';
import { kernel } from '../../actors/placement/kernel.ts';
import { loadTable } from '../../actors/placement/load-table.ts';
import { lsh } from '../../actors/placement/lsh.ts';
import { lshd } from '../../actors/placement/lshd.ts';
import { migrate } from '../../actors/placement/migrate.ts';
import { on } from '../../actors/placement/on.ts';
import { restart } from '../../actors/placement/restart.ts';
import { rld } from '../../actors/placement/rld.ts';
import { mistakeIn, shell } from '../../actors/placement/shell.ts';
import { fileServerAddress, lshdOf, siteOf, type Cluster, type Site } from '../../actors/placement/site.ts';
import { users } from '../../actors/placement/users.ts';
import {
  actor,
  constant,
  InputError,
  TimelineError,
  type ActorSpec,
  type Address,
  type System,
} from '../../src/index.ts';
import { cast } from '../variant.ts';
import type { Parameters } from './parameters.ts';
import { describeMessage, pictureOf } from './picture.ts';
import type { Workload } from './workload.ts';

interface Roles {
  readonly users: typeof users;
  readonly shell: typeof shell;
  readonly sharedCpu: typeof sharedCpu;
  readonly kernel: typeof kernel;
  readonly rld: typeof rld;
  readonly loadTable: typeof loadTable;
  readonly lsh: typeof lsh;
  readonly lshd: typeof lshd;
  readonly on: typeof on;
  readonly bal: typeof bal;
  readonly migrate: typeof migrate;
  readonly restart: typeof restart;
  readonly fileServer: typeof fileServer;
  readonly disk: typeof disk;
}

const shipped: Roles = {
  users,
  shell,
  sharedCpu,
  kernel,
  rld,
  loadTable,
  lsh,
  lshd,
  on,
  bal,
  migrate,
  restart,
  fileServer,
  disk,
};

export type Machines = Partial<Roles>;
type ClusterOptions = Parameters & Pick<Cluster, 'patienceMicros'>;
type Actors = [Address, ActorSpec][];

// The Ethernet's 10 Mbit/s is the thesis's. The size of a dump and the disk's speed are assumptions.
const ethernet = constant({ latencyMicros: 0, bytesPerMicro: 1.25, controllerMicrosPerByte: 0 });
const dumpBytes = 100_000;
const fileMicros = 30_000;
const transferMicros = dumpBytes / ethernet.bytesPerMicro + filesPerDump * fileMicros;
/** One each for `migrate`, the checkpoints and `restart`. */
const dumpsPerMachine = 3;
const dumpRoute = [{ via: 'ethernet', cost: dumpBytes }];

/** Beyond this many machines, delivering each broadcast to each of them would take most of a run's time. */
const mostOwnTables = 16;
/** Their memory grows with the square. */
const mostOwnTablesOnRequest = 1000;
const sharedTable = 'ethernet.loads';

function settingsOf(given: ClusterOptions, { hosts, limits, endMicros }: Workload): Cluster {
  const { strategy, loadTables = hosts.length > mostOwnTables ? 'shared' : 'own' } = given;
  if (loadTables === 'own' && hosts.length > mostOwnTablesOnRequest)
    throw new InputError(
      `loadTables=own takes up to ${mostOwnTablesOnRequest} machines, not ${hosts.length}`,
    );
  const balanceAbove = {
    none: undefined,
    initial: undefined,
    migration: 1,
    both: 1,
    'high-load': given.highLoad,
  };
  return constant({
    hosts,
    tables: loadTables === 'own' ? hosts.map((host) => `${host}.loads`) : [sharedTable],
    placesInitially: strategy === 'initial' || strategy === 'both',
    loadWindowMicros: given.loadWindow,
    broadcastPeriodMicros: Math.round(given.broadcastPeriod),
    balancePeriodMicros: Math.round(given.balancePeriod),
    balanceAboveLoad: balanceAbove[strategy],
    checkpointMicros: Math.ceil(given.checkpointEvery ?? Infinity),
    costs: {
      lshLocalMicros: given.lshLocalCost,
      lshRemoteMicros: given.lshRemoteCost,
      dumpprocMicros: Math.max(0, given.dumpprocCost - transferMicros),
      restartMicros: Math.max(0, given.restartCost - transferMicros),
      onMicros: given.onCost,
    },
    ...limits,
    arrivalsEndMicros: endMicros,
    longestQueueMicros: hosts.length * dumpsPerMachine * transferMicros,
    patienceMicros: given.patienceMicros,
  });
}

/** For an actor whose whole context is on disk. */
const durable = { recover: <Context>(context: Context): Context => context };

function sender(cluster: Cluster, host: string, roles: Roles): ActorSpec {
  return actor(roles.on, { host, input: { cluster, host, lines: new Map() }, ...durable });
}

function table(cluster: Cluster, host: string, roles: Roles): ActorSpec {
  const input = { cluster, loads: cluster.hosts.map(() => 0), shunnedUntilMicros: new Map() };
  return actor(roles.loadTable, { host, input, ...durable });
}

function workstation(site: Site, roles: Roles): Actors {
  const { cluster, host } = site;
  const plain = { host, input: site };
  const cpuSettings = constant({
    owner: site.kernel,
    watcher: site.rld,
    loadWindowMicros: cluster.loadWindowMicros,
  });
  const actors: Actors = [
    [host, actor(roles.shell, plain)],
    [site.cpu, actor(roles.sharedCpu, { host, input: cpuSettings })],
    [
      site.rld,
      actor(roles.rld, {
        host,
        input: { site, announced: 0 },
        recover: ({ announced }) => ({ site, announced }),
      }),
    ],
    [site.lsh, actor(roles.lsh, plain)],
    [lshdOf(host), actor(roles.lshd, { host, input: { site, taken: new Map() }, ...durable })],
    [site.on, sender(cluster, host, roles)],
    [site.bal, actor(roles.bal, plain)],
    [site.migrate, actor(roles.migrate, plain)],
    [site.checkpoint, actor(roles.migrate, plain)],
    [site.restart, actor(roles.restart, plain)],
    [
      site.kernel,
      actor(roles.kernel, {
        host,
        input: { site, processes: new Map(), exits: 0 },
        recover: ({ processes, exits }) => ({ site, processes, exits }),
      }),
    ],
  ];
  if (site.table !== sharedTable) actors.push([site.table, table(cluster, host, roles)]);
  return actors;
}

function surroundings(cluster: Cluster, { arrivals }: Workload, roles: Roles): Actors {
  const launcher = cluster.placesInitially ? 'lsh' : 'exec';
  const diskAddress = 'server.disk';
  const actors: Actors = [
    [
      'users',
      actor(roles.users, {
        input: { on: 'users.on', launcher, pid: 1, next: undefined },
        feed: arrivals,
        ...durable,
      }),
    ],
    ['users.on', sender(cluster, 'users', roles)],
    [
      fileServerAddress,
      actor(roles.fileServer, {
        input: { disk: diskAddress, dumps: new Map() },
        recover: ({ dumps }) => ({ disk: diskAddress, dumps }),
      }),
    ],
    [
      diskAddress,
      diskActor(fileServerAddress, { sequentialMicros: fileMicros, randomMicros: fileMicros }, roles.disk),
    ],
    ['ethernet', actor(link, { input: ethernet })],
  ];
  if (cluster.tables.includes(sharedTable)) actors.push([sharedTable, table(cluster, 'ethernet', roles)]);
  return actors;
}

function refuseMistakenTimeline({ timeline }: Parameters, hosts: readonly string[]): void {
  for (const entry of timeline) {
    const { fault } = entry;
    const mistake = fault.kind === 'send' && hosts.includes(fault.to) && mistakeIn(fault.event, hosts);
    if (mistake) throw new TimelineError(entry, mistake);
    if (fault.kind === 'slow' && fault.actor.endsWith('.cpu'))
      throw new TimelineError(entry, `${fault.actor} cannot be slowed; give it more processes instead`);
  }
}

export function refusePolicy({ policy }: { readonly policy?: unknown }): void {
  if (policy !== undefined)
    throw new InputError('placement takes no policy: override the guards of lsh or bal');
}

export function clusterSystem(given: ClusterOptions, workload: Workload, machines?: Machines): System {
  const roles = cast(shipped, machines);
  const cluster = settingsOf(given, workload);
  refuseMistakenTimeline(given, cluster.hosts);
  return {
    actors: Object.fromEntries([
      ...cluster.hosts.flatMap((host, index) => workstation(siteOf(cluster, host, index), roles)),
      ...surroundings(cluster, workload, roles),
    ]),
    // Small messages take no time of their own: theirs is part of the measured costs.
    network: { route: ({ event }) => (event.dump ? dumpRoute : undefined) },
    timeline: given.timeline,
    // Lasts for 285 years.
    tickMicros: 1,
    describe: describeMessage,
    picture: pictureOf,
  };
}
