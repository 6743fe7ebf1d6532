import { z } from 'zod';
import { strategies } from '../../actors/file-caching/strategies.ts';
import {
  defineScenario,
  duration,
  InputError,
  parsedText,
  timeline,
  type Scenario,
} from '../../src/index.ts';
import { clusterSystem, type Overrides } from './cluster.ts';
import { invariants } from './properties.ts';
import { resultOf, type FileCachingResult } from './results.ts';
import { graphOf, isEthernet, parseEdges, topologies } from './topology.ts';
import { poissonWorkload } from './workload.ts';

const span = duration().refine((micros) => micros >= 1, 'must be at least 1us');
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
  invariants: z.boolean().default(false).describe('Judges the invariants after every step, which is slower'),
  timeline: timeline(),
};

/** The timed scenario, with your own machines or strategy in place of the shipped ones. */
export function fileCachingScenario(
  overrides: Overrides = {},
): Scenario<typeof parameters, FileCachingResult> {
  return defineScenario({
    name: 'file-caching',
    description: "Machines that cache a server's files where the read/write ratio makes it pay (Kyrimis)",
    parameters,
    headline: ['meanResponseSeconds', 'stable', 'bottleneckUtilization'],
    system(given) {
      const { topology, machines, files, machineRatios } = given;
      const cycle = given.cycle ?? [{ lasts: Infinity, ratio: given.ratio }];
      for (const { ratio } of cycle)
        if (typeof ratio !== 'number' && ratio.length !== files)
          throw new InputError(`ratio: the list has ${ratio.length} ratios, but files is ${files}`);
      if (given.warmup >= given.duration) throw new InputError('warmup must be shorter than duration');
      if (machineRatios && given.cycle) throw new InputError('give either cycle or machineRatios, not both');
      if (machineRatios && machineRatios.length !== machines)
        throw new InputError(
          `machineRatios: the list has ${machineRatios.length} ratios, but machines is ${machines}`,
        );
      const cluster = {
        ...given,
        graph: graphOf(topology, machines, given.edges),
        strategy: strategies[given.strategy],
        delayMicros: given.delay ?? (isEthernet(topology) ? 5000 : 20_000),
        diskMicros: given.diskTime,
        messageMicros: given.messageTime,
        workload(machine: number) {
          const ratio = machineRatios?.[machine];
          return poissonWorkload({
            ...given,
            cycle: ratio === undefined ? cycle : [{ lasts: Infinity, ratio }],
          });
        },
      };
      return {
        ...clusterSystem(cluster, overrides),
        properties: given.invariants ? invariants : [],
        timeline: given.timeline,
        warmupMicros: given.warmup,
        durationMicros: given.duration,
        result: (simulation) => resultOf(simulation, machines),
      };
    },
  });
}

export const fileCaching = fileCachingScenario();
