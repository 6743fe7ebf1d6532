import { z } from 'zod';
import { duration, parsedText } from '../../src/index.ts';
import { judgesInvariants, span, timelineWithoutSkew } from '../fields.ts';
import { parseEdges, topologies } from './topology.ts';

const oneRatio = z.number().min(0).max(1e9);
const ratios = z.union([oneRatio, z.array(oneRatio)], {
  error: 'expected a number from 0 up, or a list with one for each file',
});

export const parameters = {
  topology: z
    .enum(topologies)
    .default('ring')
    .describe('The network; m0 is the server and the root of a tree'),
  edges: parsedText(parseEdges, '"0-1 1-2"').optional().describe('The links of topology=graph, as "0-1 1-2"'),
  machines: z.int().min(1).max(128).default(5).describe('How many machines, the server included'),
  files: z.int().min(1).max(200).default(5).describe('How many files, all on the server'),
  blocks: z.int().min(1).max(1_000_000).default(100).describe('Blocks in a file'),
  strategy: z
    .enum(['never', 'always', 'adaptive', 'estimated'])
    .default('adaptive')
    .describe('When to cache: adaptive is the rule α > m + n, and estimated takes α from history'),
  memory: z.number().min(1).default(50).describe('About how many accesses an estimated ratio remembers'),
  ratio: ratios.default(4).describe('Reads per write, α: one number, or a list with one for each file'),
  cycle: z
    .array(z.strictObject({ lasts: span, ratio: ratios }))
    .min(1)
    .optional()
    .describe('Ratios that change, in place of ratio: repeating periods, each as { lasts: 10m, ratio: 8 }'),
  machineRatios: z
    .array(oneRatio)
    .optional()
    .describe('Ratios that differ by machine, in place of ratio: one for each'),
  interarrival: span.prefault('2s').describe('Mean time between new processes on each machine'),
  accesses: z.int().min(1).max(10_000).default(10).describe('A process makes from 1 to this many accesses'),
  concurrency: z
    .int()
    .min(1)
    .max(256)
    .default(8)
    .describe('Processes that a machine runs at once; more wait'),
  delay: duration().optional().describe('Time to cross a link (20ms) or the Ethernet (5ms)'),
  diskTime: duration().prefault('20ms').describe('Time to read or write a block'),
  messageTime: duration().prefault('1ms').describe("Time to process a message in a machine's network queue"),
  duration: span.prefault('1h').describe('Simulated time'),
  warmup: duration().prefault('0s').describe('The first part of the duration, which is not measured'),
  invariants: judgesInvariants,
  timeline: timelineWithoutSkew,
};
