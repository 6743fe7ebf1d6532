/** The situations in which b might matter, after sections 4.1 and 5 of Voelker et al. */
import { firstResidentPage } from '../../../../actors/gms/pages.ts';
import type { NodeOptions } from '../../system.ts';
import { read } from './clients.ts';

export interface Case {
  readonly id: string;
  readonly title: string;
  readonly description: string;
  readonly clients: number;
  /** Z, from the paper's Table 1. */
  readonly thinkMicros: number;
  /** The other nodes. `needed` is what the clients cannot hold themselves. */
  servers(needed: number): NodeOptions[];
  /** What happens as the timing begins, as a timeline says it. */
  readonly change?: string;
}

const [atomMicros, linkerMicros] = [1500, 360];
const loopMicros = 100e3;
const localPages = 16;

const times = (count: number, node: (index: number) => NodeOptions): NodeOptions[] =>
  Array.from({ length: count }, (_, index) => node(index));
const idle = (frames: number): NodeOptions => ({ frames: Math.ceil(frames) });

/** Its job loops for ever over pages that it has in memory. */
function local(pages: number, spare: number): NodeOptions {
  return {
    frames: pages + Math.ceil(spare),
    residentAges: Array.from({ length: pages }, () => 0),
    referenceMicros: loopMicros / pages,
    workload: {
      *[Symbol.iterator]() {
        for (let page = 0; ; page = (page + 1) % pages) yield read(firstResidentPage + page);
      },
    },
  };
}

/** Idle, and full of pages that nobody has used since one moment. */
function stale(frames: number, ageMicros: number): NodeOptions {
  const length = Math.ceil(frames);
  return { frames: length, residentAges: Array.from({ length }, () => ageMicros) };
}

export const cases: readonly Case[] = [
  {
    id: 'turns-idle',
    title: 'A node turns idle',
    description:
      'Two idle nodes hold half of what the clients need. A third, which could hold it all, ends its job.',
    clients: 4,
    thinkMicros: atomMicros,
    servers: (needed) => [...times(2, () => idle(needed / 4)), local(needed, 32)],
    change: 'stop n6',
  },
  {
    id: 'joins',
    title: 'An idle node joins',
    description:
      'Two idle nodes hold half of what the clients need. A third, which could hold it all, joins empty.',
    clients: 4,
    thinkMicros: atomMicros,
    servers: (needed) => [...times(2, () => idle(needed / 4)), { ...idle(needed), offline: true }],
    change: 'join n6',
  },
  {
    id: 'skewed-ages',
    title: 'The oldest pages are on one node',
    description:
      'Four idle nodes could each hold what the clients need. Their pages are 1, 2, 3 and 4 hours old.',
    clients: 8,
    thinkMicros: linkerMicros,
    servers: (needed) => times(4, (index) => stale(needed, (index + 1) * 3600e6)),
  },
  {
    id: 'skewed-memory',
    title: 'A quarter of the nodes have most of the idle memory',
    description:
      'Two of eight idle nodes have 75% of the idle memory, which is 1.1 times what the clients need.',
    clients: 4,
    thinkMicros: atomMicros,
    servers: (needed) => times(8, (index) => idle(1.1 * needed * (index < 2 ? 0.75 / 2 : 0.25 / 6))),
  },
  {
    id: 'heavy-load',
    title: 'Many clients, and servers with jobs of their own',
    description: 'Two idle nodes and two with local jobs each have room for half of what the clients need.',
    clients: 12,
    thinkMicros: linkerMicros,
    servers: (needed) => times(4, (index) => (index < 2 ? idle(needed / 2) : local(localPages, needed / 2))),
  },
];
