import { z } from 'zod';
import type { Policy } from '../../actors/numa/settings.ts';
import { duration, filePath, memory, timeline } from '../../src/index.ts';
import { traceOptions } from '../../src/node.ts';
import { judgesInvariants } from '../fields.ts';
import { workloads } from './workloads.ts';

/** The parameters that runs and checks share. */
export const policyParameters = {
  placement: z.enum(['first-touch', 'round-robin']).default('first-touch').describe('Where an original goes'),
  replication: z.boolean().default(true).describe('Whether nodes keep replicas of remote pages'),
  threshold: z.int().min(1).default(2).describe('The count of remote accesses that earns a node a replica'),
  replicasPerOriginal: z.int().min(1).default(2).describe('Replicas reclaimed for each original'),
  replicateWhenIdle: z.boolean().default(false).describe('Proposal: copy only while the processor is idle'),
  swapRoles: z
    .boolean()
    .default(false)
    .describe('Proposal: a reclaimed original trades roles with a replica'),
  replicateMapped: z.boolean().default(false).describe('Proposal: mapped pages have replicas too'),
};

type Chosen = z.output<z.ZodObject<typeof policyParameters>>;

export function policyOf(chosen: Chosen, limits: Omit<Policy, keyof Chosen>): Policy {
  const { replication, threshold, replicasPerOriginal, replicateWhenIdle, swapRoles, replicateMapped } =
    chosen;
  return {
    replication,
    threshold,
    replicasPerOriginal,
    replicateWhenIdle,
    swapRoles,
    replicateMapped,
    ...limits,
  };
}

export const mostNodes = 256;
const workloadNames = Object.keys(workloads) as (keyof typeof workloads)[];
const cost = (usual: string, what: string): z.ZodType<number, string | undefined> =>
  duration().prefault(usual).describe(`Processor time for a page: ${what}`);

export const parameters = {
  nodes: z
    .int()
    .min(1)
    .max(mostNodes)
    .optional()
    .describe("How many nodes (the hardware's, or one for each host of a trace)"),
  hardware: z
    .enum(['opteron', 'cxl'])
    .default('opteron')
    .describe("The paper's machine, or an assumed one with far memory"),
  local: duration().optional().describe("A local memory access (the hardware's: 70ns)"),
  remote: duration().optional().describe("A remote memory access (the hardware's: 104ns)"),
  distances: z
    .array(z.array(z.number().positive()).min(1).max(mostNodes))
    .min(1)
    .optional()
    .describe('Nanoseconds: a row for each node with a processor, a column for every node'),
  frames: memory(
    z
      .int()
      .min(1)
      .max(2 ** 23),
  )
    .default(262_144)
    .describe('Frames on each node, or bytes such as 1GiB'),
  workload: z.enum(workloadNames).default('grep').describe("A generator shaped like one of the paper's runs"),
  threads: z.int().min(1).max(1000).optional().describe("Shells, threads or requests (the workload's own)"),
  megabytes: z
    .number()
    .positive()
    .max(2 ** 14)
    .optional()
    .describe("The size of the workload's files (its own)"),
  mapped: z.boolean().default(false).describe('Read and write through mmap'),
  migrateEvery: duration()
    .optional()
    .describe('How often threads are dealt to nodes anew; 0 is never (100ms, or 0 for a trace)'),
  scale: z
    .number()
    .positive()
    .max(4)
    .default(1)
    .describe('Multiplies generated files, frames, migrateEvery and checkPeriod alike'),
  trace: filePath().optional().describe('A trace to replay in place of the workload'),
  ...traceOptions.shape,
  ...policyParameters,
  checkPeriod: duration().prefault('1s').describe('How often a node checks whether its memory is tight'),
  tightBelow: z
    .number()
    .min(0)
    .max(1)
    .default(0.05)
    .describe('The share of free frames below which memory is tight'),
  reserve: z.number().min(0).max(0.5).default(0.01).describe('The share of frames that reclaim keeps free'),
  readCost: cost('500ns', 'read, without its memory accesses'),
  writeCost: cost('2us', 'write, likewise'),
  sendfileCost: cost('1us', 'sendfile, likewise'),
  mmapCost: cost('250ns', 'a load or store through mmap, likewise'),
  bookkeepingCost: cost('20ns', 'looking for a replica and counting'),
  replicaCost: cost('1us', 'allocating or recalling a replica'),
  invariants: judgesInvariants,
  timeline: timeline(),
};

export type Parameters = z.output<z.ZodObject<typeof parameters>>;
