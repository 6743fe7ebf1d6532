/** Times single operations on a quiet cluster, by listening to its messages. */
import { cpuOf, linkOf } from '../../../../actors/gms/addresses.ts';
import { present, Simulation, type Delivery, type Reference } from '../../../../src/index.ts';
import type { ClusterOptions } from '../../system.ts';
import { alphaCluster, idleNodes } from './runs.ts';

export const quietNote =
  "Single references on eight quiet nodes. The table's rows are the simulator's inputs, and each figure here is read from the messages as they pass through CPUs and links.";

/** Eight nodes, as in section 5.1. Those with a workload keep one page and one free frame. */
export function quietCluster(workloads: readonly Reference[][]): ClusterOptions {
  const idle = 8 - workloads.length;
  return {
    nodes: [...workloads.map((workload) => ({ frames: 2, workload })), ...idleNodes(idle, idle * 8192)],
    fileServerFrames: 0,
  };
}

/** Every delivery of a run whose references wait for their times, also after the last job has ended. */
export function listen(options: ClusterOptions, seed: number, durationMicros: number): Delivery[] {
  const simulation = new Simulation(alphaCluster({ ...options, paced: true }), { seed });
  const log: Delivery[] = [];
  simulation.messages$.subscribe((delivery) => log.push(delivery));
  while (!simulation.quiet && simulation.nowMicros < durationMicros) simulation.step();
  return log;
}

export interface Journey {
  readonly type: string;
  readonly from: string;
  readonly to: string;
  readonly sentAt: number;
  readonly senderMicros: number;
  readonly networkMicros: number;
  readonly receiverMicros: number;
  readonly bytes: number;
}

const hostOf = (address: string): string => address.replace(/\/.*/, '');

/** The messages that crossed the network. The time at either end is the CPU's work, without any wait for it. */
export function journeys(log: readonly Delivery[]): Journey[] {
  const hops = new Map<string, Delivery>();
  return log.flatMap((delivery) => {
    const { id, event } = delivery;
    if (event.type === 'carry') hops.set(`${id} ${delivery.to}`, delivery);
    const [from, to] = [hostOf(delivery.from), hostOf(delivery.to)];
    const onLink = hops.get(`${id} ${linkOf(from)}`);
    if (event.type === 'carry' || !onLink) return [];
    const sending = present(hops.get(`${id} ${cpuOf(from)}`), "the sender's hop");
    const receiving = present(hops.get(`${id} ${cpuOf(to)}`), "the receiver's hop");
    return {
      type: event.type,
      from,
      to,
      sentAt: sending.atMicros,
      senderMicros: Number(sending.event['cost']),
      networkMicros: receiving.atMicros - onLink.atMicros,
      receiverMicros: Number(receiving.event['cost']),
      bytes: Number(onLink.event['cost']),
    };
  });
}
