import { InputError, present } from '../../src/index.ts';

export const topologies = [
  'ring',
  'full',
  'tree',
  'line',
  'graph',
  'ethernet',
  'ethernet-broadcast',
] as const;
export type Topology = (typeof topologies)[number];
export type Edge = readonly [number, number];

/** Machines are numbered from 0, which is the file server. */
export interface Graph {
  readonly topology: Topology;
  readonly machines: number;
  /** The point-to-point links, each with the lower number first. An Ethernet has none. */
  readonly edges: readonly Edge[];
  /** The machines after `from` on a shortest path, up to and including `to`. */
  path(from: number, to: number): number[];
}

export function isEthernet(topology: Topology): boolean {
  return topology === 'ethernet' || topology === 'ethernet-broadcast';
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** Reads links written as `0-1 1-2` or `m0-m1,m1-m2`. */
export function parseEdges(text: string): Edge[] {
  return text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((word) => {
      const [, a, b] = /^m?(\d+)-m?(\d+)$/.exec(word) ?? [];
      if (a === undefined) throw new InputError(`${JSON.stringify(word)} is not a link such as 0-1`);
      if (Number(a) === Number(b)) throw new InputError(`the link ${word} joins a machine to itself`);
      return [Number(a), Number(b)];
    });
}

function edgesOf(topology: Topology, machines: number, given: readonly Edge[]): readonly Edge[] {
  const others = range(machines).slice(1);
  const line = others.map((machine): Edge => [machine - 1, machine]);
  switch (topology) {
    case 'line':
      return line;
    case 'ring':
      return machines > 2 ? [...line, [0, machines - 1]] : line;
    case 'full':
      return others.flatMap((machine) => range(machine).map((lower): Edge => [lower, machine]));
    case 'tree':
      return others.map((machine) => [(machine - 1) >> 1, machine]);
    case 'graph': {
      const ordered = given.map(([a, b]): Edge => (a < b ? [a, b] : [b, a]));
      return [...new Map(ordered.map((edge) => [edge.join('-'), edge])).values()];
    }
    default:
      return [];
  }
}

/** For each machine that can reach `root`, its next hop there: a breadth-first spanning tree. */
function treeTowards(root: number, neighbours: readonly (readonly number[])[]): Map<number, number> {
  const next = new Map([[root, root]]);
  for (const machine of next.keys())
    for (const neighbour of neighbours[machine] ?? []) if (!next.has(neighbour)) next.set(neighbour, machine);
  return next;
}

export function graphOf(topology: Topology, machines: number, given?: readonly Edge[]): Graph {
  if ((topology === 'graph') !== (given !== undefined))
    throw new InputError('topology=graph and edges go together, as in edges="0-1 1-2"');
  const edges = edgesOf(topology, machines, given ?? []);
  if (isEthernet(topology))
    return { topology, machines, edges, path: (from, to) => (from === to ? [] : [to]) };

  const neighbours = range(machines).map((): number[] => []);
  for (const [a, b] of edges) {
    if (b >= machines) throw new InputError(`edges: ${a}-${b} needs machines to be at least ${b + 1}`);
    neighbours[a]?.push(b);
    neighbours[b]?.push(a);
  }
  const trees = range(machines).map((root) => treeTowards(root, neighbours));
  const cutOff = range(machines).find((machine) => !trees[0]?.has(machine));
  if (cutOff !== undefined)
    throw new InputError(`edges: m${cutOff} of the ${machines} machines has no path to the server, m0`);
  const path = (from: number, to: number): number[] => {
    if (from === to) return [];
    const next = present(trees[to]?.get(from), 'the next hop');
    return [next, ...path(next, to)];
  };
  return { topology, machines, edges, path };
}
