/** The settings that the machines share, and the habits that they have in common. */
import type { EventObject } from 'xstate';
import { constant, type Address, type Effects } from '../../src/index.ts';
import type { Advice, PlacementNote } from './messages.ts';

export interface Cluster {
  readonly hosts: readonly string[];
  /** Where broadcasts are collected: a table on each machine, or one that stands for them all. */
  readonly tables: readonly Address[];
  readonly placesInitially: boolean;
  readonly loadWindowMicros: number;
  readonly broadcastPeriodMicros: number;
  readonly balancePeriodMicros: number;
  /** `bal` acts only above this load. Undefined where it does not run. */
  readonly balanceAboveLoad: number | undefined;
  readonly hogMicros: number;
  readonly checkpointMicros: number;
  /** Real time on an idle network. `dumpproc` and `restart` leave out what the link and the disk add. */
  readonly costs: {
    readonly lshLocalMicros: number;
    readonly lshRemoteMicros: number;
    readonly dumpprocMicros: number;
    readonly restartMicros: number;
    readonly onMicros: number;
  };
  /** The largest demands of a small and of a medium process. */
  readonly smallMicros: number;
  readonly mediumMicros: number;
  /** Processes arrive until then. */
  readonly arrivalsEndMicros: number;
  /** The longest that a dump or its reading can queue for the Ethernet and the file server, without faults. */
  readonly longestQueueMicros: number;
  /** Retries stop after this long a silence, so that a run ends even if a machine never comes back. */
  readonly patienceMicros: number;
}

const roles = ['cpu', 'kernel', 'rld', 'lsh', 'on', 'bal', 'migrate', 'checkpoint', 'restart'] as const;

/** One machine's place in the cluster, with the addresses of its own actors. */
export interface Site extends Readonly<Record<(typeof roles)[number], Address>> {
  readonly cluster: Cluster;
  readonly host: string;
  readonly index: number;
  readonly table: Address;
}

export const fileServerAddress = 'server';
export const lshdOf = (host: string): Address => `${host}.lshd`;

export function siteOf(cluster: Cluster, host: string, index: number): Site {
  const addresses = Object.fromEntries(roles.map((role) => [role, `${host}.${role}`]));
  const table = cluster.tables[index % cluster.tables.length];
  return constant({ ...addresses, cluster, host, index, table }) as Site;
}

/** The time to a daemon's next turn. Machines were not started together, so their turns are spread evenly. */
export function untilTurn({ index, cluster }: Site, periodMicros: number, nowMicros: number): number {
  const lead = periodMicros - Math.floor((periodMicros * index) / cluster.hosts.length);
  return periodMicros - ((nowMicros + lead) % periodMicros);
}

/** The rule of sections 2.8 and 3.2: a process goes elsewhere only if the load there is lower by at least one. */
export function isLighterByOne({ load, target, targetLoad }: Advice): boolean {
  return target !== undefined && load - targetLoad > 1 - 1e-9;
}

export const timeoutMicros = 5e6;
const longestWaitMicros = 600e6;

/**
 * Sets a timer, named `peer`, for asking it again: the longer the silence, the more seldom. The file server
 * may only be busy, and dumps that were sent again meanwhile would swamp it.
 */
export function retryLater<Own extends EventObject>(
  io: Pick<Effects<Own>, 'now' | 'after' | 'note'>,
  { longestQueueMicros, patienceMicros }: Cluster,
  peer: string,
  sinceMicros: number,
  event: Own,
): void {
  const silence = io.now - sinceMicros;
  if (silence > patienceMicros) return io.note<PlacementNote>({ type: 'gaveUp', peer });
  const queueMicros = peer === fileServerAddress ? longestQueueMicros : 0;
  const waitMicros = Math.max(timeoutMicros, queueMicros, Math.min(silence / 8, longestWaitMicros));
  io.after(waitMicros, event, { name: peer, patient: true });
}

/** Counters with this prefix say why a request to move or checkpoint a process came to nothing. */
export const declinedPrefix = 'declined: ';

export function decline(io: Pick<Effects, 'note' | 'count'>, reason: string): void {
  io.note<PlacementNote>({ type: 'declined', reason });
  io.count(declinedPrefix + reason);
}
