import { present, type Address } from '../../src/index.ts';
import type { Call } from './messages.ts';

export interface Policy {
  readonly replication: boolean;
  /** The count of remote accesses at which a node gets a replica. */
  readonly threshold: number;
  readonly replicasPerOriginal: number;
  readonly checkPeriodMicros: number;
  /** Memory is tight while fewer frames than this are free. */
  readonly tightFrames: number;
  /** Reclaim keeps this many frames free. */
  readonly reserveFrames: number;
  readonly replicateWhenIdle: boolean;
  readonly swapRoles: boolean;
  readonly replicateMapped: boolean;
}

/** Processor time, for one page. */
export interface Costs {
  /** The kernel's work in each call, without the memory traffic. */
  readonly callMicros: Readonly<Record<Call, number>>;
  /** Looking for a replica and counting, on every access while replication is on. */
  readonly bookkeepingMicros: number;
  /** Allocating a replica, or freeing one that a write recalls. */
  readonly replicaMicros: number;
  /** To pass over a page, from the processor of a row's node to the memory of a column's. */
  readonly pageMicros: readonly (readonly number[])[];
}

/** What every actor knows of the computer. Nodes are numbered, and those with a processor come first. */
export interface Computer {
  readonly memories: readonly Address[];
  readonly cpus: readonly Address[];
  readonly directory: Address;
  readonly disk: Address;
  /** On each node. */
  readonly frames: number;
  readonly policy: Policy;
  readonly costs: Costs;
}

export function memoryOf({ memories }: Computer, node: number): Address {
  return present(memories[node], 'the memory of a node');
}

export function cpuOf({ cpus }: Computer, node: number): Address {
  return present(cpus[node], 'the processor of a node');
}

export function pageMicros({ costs }: Computer, from: number, to: number): number {
  return present(costs.pageMicros[from]?.[to], 'the distance between two nodes');
}

/** What a replica costs beyond reading its original. */
export function copyMicros(computer: Computer, node: number): number {
  return computer.costs.replicaMicros + pageMicros(computer, node, node);
}
