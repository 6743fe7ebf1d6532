import {
  cpuOf,
  daemonOf,
  directoryOf,
  diskOf,
  fileServerAddress,
  initiatorOf,
  jobOf,
  linkOf,
  masterOf,
} from '../../actors/gms/addresses.ts';
import { directory } from '../../actors/gms/directory.ts';
import { fileServer } from '../../actors/gms/file-server.ts';
import { initiator } from '../../actors/gms/initiator.ts';
import { job } from '../../actors/gms/job.ts';
import { master } from '../../actors/gms/master.ts';
import type { NodeProfile } from '../../actors/gms/node/context.ts';
import { node } from '../../actors/gms/node/machine.ts';
import { gmsPolicy } from '../../actors/gms/policies/gms.ts';
import type { PlacementPolicy } from '../../actors/gms/policy.ts';
import { defaultTuning, type Settings, type Tuning } from '../../actors/gms/settings.ts';
import { gmsRoute, privateMissMicros } from '../../actors/gms/transport.ts';
import { makeView, type View } from '../../actors/gms/view.ts';
import {
  cpu,
  diskActor,
  diskCosts,
  hardwareProfiles,
  link,
  type HardwareProfile,
} from '../../actors/hardware/index.ts';
import { actor, constant, InputError, type ActorSpec, type Reference, type System } from '../../src/index.ts';
import { cast } from '../variant.ts';
import { describeMessage } from './describe.ts';
import { gmsPicture } from './picture.ts';

interface Roles {
  readonly node: typeof node;
  readonly directory: typeof directory;
  readonly initiator: typeof initiator;
  readonly master: typeof master;
  readonly fileServer: typeof fileServer;
}

const shipped: Roles = { node, directory, initiator, master, fileServer };

/** The machine in each role. Put in a variant made by `provide`, or one of your own with the same id. */
export type Machines = Partial<Roles>;

export interface NodeOptions {
  readonly frames: number;
  /** Without one the node is idle. */
  readonly workload?: Iterable<Reference> | undefined;
  /** It is down until it joins. */
  readonly offline?: boolean | undefined;
  /** Its workload waits for a `busy` command. */
  readonly paused?: boolean | undefined;
  /** The ages of old pages that it starts with, in microseconds. */
  readonly residentAges?: readonly number[] | undefined;
  /** The CPU time of its references, where that is not the cluster's. */
  readonly referenceMicros?: number | undefined;
  /** For this node alone. */
  readonly machines?: Machines | undefined;
}

export interface ClusterOptions {
  /** They are named n0, n1 and so on. */
  readonly nodes: readonly NodeOptions[];
  readonly policy?: PlacementPolicy | undefined;
  readonly tuning?: Partial<Tuning>;
  /** `untimed` leaves out links and the cost of messages, which only lengthen a counterexample. */
  readonly hardware?: HardwareProfile | 'untimed';
  readonly pageBytes?: number;
  /** Adds an NFS server with this much cache, and the directories. Workloads with shared pages need it. */
  readonly fileServerFrames?: number | undefined;
  /** Adds the masters, which crashes, joins and lost messages need. */
  readonly masters?: boolean;
  /** Whether references wait for their times, where they have any. True by default. */
  readonly paced?: boolean;
  /** Whether paced nodes take down how late they are, for `clusterResult`. A check has no use for that state. */
  readonly measuresLag?: boolean;
  /** How many of each node's references go uncounted. */
  readonly warmupReferences?: number;
  readonly machines?: Machines | undefined;
}

export const nodeName = (peer: number): string => `n${peer}`;

/** Up to a 128th of an active node's memory is kept free, and at least a frame if it has two. */
export function freeList(frames: number): Pick<NodeProfile, 'freeLow' | 'freeHigh'> {
  const freeLow = Math.min(frames - 1, 16, Math.ceil(frames / 256));
  return { freeLow, freeHigh: frames < 64 ? freeLow : 2 * freeLow };
}

function settingsOf({
  nodes,
  policy = gmsPolicy,
  tuning,
  hardware,
  masters,
  fileServerFrames,
}: ClusterOptions): Settings {
  const timed = hardware !== 'untimed' && policy.baseline !== 'isolated';
  return constant({
    ...defaultTuning,
    ...tuning,
    ...policy.tuning,
    ...(policy.baseline && { boost: 1, sampleMicros: 0 }),
    peers: nodes.map((_, peer) => nodeName(peer)),
    policy,
    missMicros: timed ? privateMissMicros / (hardware?.cpuSpeed ?? 1) : 0,
    hasMasters: masters ?? false,
    hasFiles: fileServerFrames !== undefined,
  });
}

function protocolActors(
  cluster: ClusterOptions,
  options: NodeOptions,
  peer: number,
  settings: Settings,
  first: View,
): Record<string, ActorSpec> {
  const { frames, workload, offline, paused = false, residentAges = [] } = options;
  const host = nodeName(peer);
  const roles = cast(shipped, { ...cluster.machines, ...options.machines });
  if (!(Number.isInteger(frames) && frames >= Math.max(1, residentAges.length))) {
    throw new InputError(
      `${host} needs a whole number of frames: at least 1, and enough for its resident pages`,
    );
  }
  const view = offline ? undefined : first;
  // A free list hides the time of a putpage. A node that is alone sends none, and need only clean its pages.
  // Untimed, it keeps the list, since one node is the smallest check of the daemon.
  const evictsAhead =
    !settings.policy.baseline && (settings.peers.length > 1 || cluster.hardware === 'untimed');
  const profile = constant({
    peer,
    frames,
    ...(workload && evictsAhead ? freeList(frames) : { freeLow: 0, freeHigh: 0 }),
    ...(workload && !evictsAhead && { cleanList: freeList(frames) }),
    hasJob: workload !== undefined,
    paced: cluster.paced ?? true,
    measuresLag: cluster.measuresLag ?? false,
    cpu: cpuOf(host),
    disk: diskOf(host),
  });
  const actors: Record<string, ActorSpec> = {
    [host]: actor(roles.node, {
      host,
      input: {
        settings,
        profile,
        view,
        boot: 0,
        serial: 0,
        warmupReferences: cluster.warmupReferences ?? 0,
        countedSince: 0,
        paused,
        residentAges,
      },
      recover: ({ boot, serial, warmupReferences, countedSince, paused, pace }) => ({
        ...{ settings, profile, view: undefined, boot: boot + 1, residentAges: [] },
        ...{ serial, warmupReferences, countedSince, paused, pace },
      }),
      ...(workload && { feed: workload }),
      oracle: settings.policy.baseline === 'oracle',
    }),
  };
  if (workload) actors[jobOf(host)] = actor(job, { host, awaited: true });
  if (settings.policy.epochs !== false) {
    actors[initiatorOf(host)] = actor(roles.initiator, { host, input: { settings, host } });
  }
  const { daemon } = settings.policy;
  if (daemon) actors[daemonOf(host)] = actor(daemon, { host, input: { settings, host } });
  if (settings.hasFiles) {
    actors[directoryOf(host)] = actor(roles.directory, {
      host,
      input: { settings, host, view: view?.id ?? -1 },
      recover: () => ({ settings, host, view: -1 }),
    });
  }
  if (settings.hasMasters) {
    actors[masterOf(host)] = actor(roles.master, {
      host,
      input: { settings, peer, boot: 0, view },
      recover: ({ boot, view: last, oldView = 0 }) => ({
        settings,
        peer,
        boot: boot + 1,
        view: undefined,
        oldView: Math.max(oldView, last?.id ?? 0),
      }),
    });
  }
  return actors;
}

/** A cluster that runs the Global Memory Service. Add `properties` and `explore` to check it. */
export function gmsCluster(options: ClusterOptions): System {
  const { nodes, hardware = hardwareProfiles['alpha-atm'], pageBytes = 4096, fileServerFrames } = options;
  if (nodes.every(({ offline }) => offline))
    throw new InputError('a cluster needs a node that is up at the start');
  const settings = settingsOf(options);
  const { peers } = settings;
  const first = makeView(
    peers,
    0,
    nodes.map(({ offline }) => (offline ? -1 : 0)),
  );
  const actors: Record<string, ActorSpec> = {};
  const addHardware = (host: string): void => {
    const untimed = hardware === 'untimed';
    actors[cpuOf(host)] = actor(cpu, { host });
    actors[diskOf(host)] = diskActor(
      host,
      untimed ? { sequentialMicros: 5000, randomMicros: 5000 } : diskCosts(hardware, pageBytes),
    );
    if (!untimed) actors[linkOf(host)] = actor(link, { host, input: constant(hardware.link) });
  };
  nodes.forEach((each, peer) => {
    const { referenceMicros } = each;
    const own = referenceMicros === undefined ? settings : constant({ ...settings, referenceMicros });
    Object.assign(actors, protocolActors(options, each, peer, own, first));
    addHardware(nodeName(peer));
  });
  if (fileServerFrames !== undefined) {
    actors[fileServerAddress] = actor(cast(shipped, options.machines).fileServer, {
      input: { settings, cacheFrames: fileServerFrames, newest: new Map() },
      recover: ({ cacheFrames, newest }) => ({ settings, cacheFrames, newest }),
    });
    addHardware(fileServerAddress);
  }
  const hosts = new Map(Object.entries(actors).map(([address, { host }]) => [address, host ?? address]));
  return {
    actors,
    offline: peers.filter((_, peer) => nodes[peer]?.offline),
    network:
      hardware === 'untimed'
        ? { latencyMicros: 500 }
        : { route: gmsRoute(settings, hardware, pageBytes, hosts) },
    describe: (event) => describeMessage(peers, event),
    picture: gmsPicture,
  };
}
