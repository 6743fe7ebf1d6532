/** The cost model of 4.3, worked out for a file that all machines use equally. It counts links, and no queues. */
import type { Table } from '../../../src/index.ts';
import { graphOf, range, type Graph } from '../topology.ts';

type WriteCost = (graph: Graph, writer: number, copies: readonly number[]) => number;

function distances(graph: Graph, from: number, to: readonly number[]): number[] {
  return to.map((machine) => graph.path(from, machine).length);
}

/** Each copy gets the update from the nearest machine that has it, the nearest copy first. */
function propagation(graph: Graph, updated: readonly number[], left: readonly number[]): number {
  if (left.length === 0) return 0;
  const { copy, links } = left
    .map((copy) => ({ copy, links: Math.min(...distances(graph, copy, updated)) }))
    .reduce((nearest, next) => (next.links < nearest.links ? next : nearest));
  const others = left.filter((other) => other !== copy);
  return links + propagation(graph, [...updated, copy], others);
}

export const writeCosts = {
  /** As 4.3 defines it. */
  summed: (graph, writer, copies) => distances(graph, writer, copies).reduce((sum, links) => sum + links),
  /** As 4.3 derives the rule. */
  propagated: (graph, writer, copies) => propagation(graph, [writer], copies),
  /** As 4.4.1 and 4.5.2 describe the simulator: a lock and an update, each at all copies at once. */
  slowest: (graph, writer, copies) => 2 * Math.max(...distances(graph, writer, copies)),
} satisfies Record<string, WriteCost>;

/** The cost of a read and of a write from one machine, with full caches on `caches`. */
export function costsFrom(
  graph: Graph,
  machine: number,
  caches: readonly number[],
  writeCost: WriteCost,
): { read: number; write: number } {
  const copies = [0, ...caches];
  const read = [machine, ...graph.path(machine, 0)].findIndex((hop) => copies.includes(hop));
  return { read, write: writeCost(graph, machine, copies) };
}

function choices(among: readonly number[], count: number): number[][] {
  if (count === 0) return [[]];
  return among.flatMap((first, at) =>
    choices(among.slice(at + 1), count - 1).map((rest) => [first, ...rest]),
  );
}

/** Equation 4.4, averaged over the machines and over every way to place `count` caches. */
export function meanCost(graph: Graph, count: number, ratio: number, writeCost: WriteCost): number {
  const machines = range(graph.machines);
  const costs = choices(machines.slice(1), count).flatMap((caches) =>
    machines.map((machine) => costsFrom(graph, machine, caches, writeCost)),
  );
  return costs.reduce((sum, { read, write }) => sum + (ratio * read + write) / (ratio + 1), 0) / costs.length;
}

const readings = [
  ['its distances to all copies (4.3)', writeCosts.summed],
  ['the links from copy to copy (4.3)', writeCosts.propagated],
  ['twice the longest distance (4.5.2)', writeCosts.slowest],
] as const;

export function costModelTable(): Table {
  const ring = graphOf('ring', 5);
  const clients = ring.machines - 1;
  return {
    title: 'The cost model of 4.3 on the ring of 5: links for each access',
    columns: ['A write costs', 'α', 'never', 'always', 'adaptive'],
    rows: readings.flatMap(([description, writeCost]) =>
      [0.5, 1, 2, 3].map((ratio) => [
        description,
        ratio,
        // The rule adds caches for as long as there are fewer than α.
        ...[0, clients, Math.ceil(ratio)].map((count) => meanCost(ring, count, ratio, writeCost)),
      ]),
    ),
  };
}
