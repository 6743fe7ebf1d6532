import { z } from 'zod';
import { duration, filePath, parsedText } from '../../src/index.ts';
import { judgesInvariants, span, timelineWithoutSkew } from '../fields.ts';
import { parseScript } from './script.ts';

export const strategies = ['none', 'initial', 'migration', 'both', 'high-load'] as const;
export type Strategy = (typeof strategies)[number];
export const mostMachines = 10_000;

export const script = parsedText(parseScript, '"m0 30s; m0 5s at 2s pipe"');

export const parameters = {
  strategy: z
    .enum(strategies)
    .default('none')
    .describe('Initial placement, migration, both, or migration only under high load'),
  machines: z
    .int()
    .min(1)
    .max(mostMachines)
    .optional()
    .describe('How many workstations, idle ones included: 7, or what a job log needs to meet utilization'),
  idleMachines: z
    .int()
    .min(0)
    .optional()
    .describe('How many of them get no processes of their own: 2, or 0 with a job log'),
  meanDemand: span.prefault('1.5s').describe('Mean CPU time of a process'),
  utilization: z
    .number()
    .positive()
    .max(100)
    .default(0.5)
    .describe('The work that arrives at each busy machine, as a share of its capacity'),
  duration: span
    .prefault('10h')
    .describe('How long processes arrive; the run goes on until they have finished'),
  tiedShare: z
    .number()
    .min(0)
    .max(1)
    .default(0)
    .describe('The share of synthetic processes that have a pipe, a socket or children, and so stay put'),
  trace: filePath()
    .optional()
    .describe("A job log (Standard Workload Format, or Slurm's sacct), in place of the synthetic workload"),
  processes: script
    .optional()
    .describe('Exactly these processes, in place of the synthetic workload, as "m0 30s; m0 5s at 2s pipe"'),
  hog: span
    .optional()
    .describe('CPU time on one machine after which bal may move a process: 16s for each 1.5s of mean demand'),
  highLoad: z.number().min(0).default(3).describe('The load above which the strategy high-load migrates'),
  balancePeriod: span.prefault('1m').describe('Time between the turns of bal'),
  broadcastPeriod: span.prefault('10s').describe('Time between the broadcasts of rld'),
  loadWindow: duration()
    .prefault('1m')
    .describe("The load average's time constant; with 0 the load is the run queue's length"),
  loadTables: z
    .enum(['own', 'shared'])
    .optional()
    .describe('A table of loads on each machine (the default up to 16 machines), or one for them all'),
  checkpointEvery: span.optional().describe('CPU time between the checkpoints of a process; none by default'),
  lshLocalCost: duration().prefault('200ms').describe('Time for lsh to start a process on its own machine'),
  lshRemoteCost: duration().prefault('3s').describe('Time for lsh to start it on another'),
  dumpprocCost: duration()
    .prefault('1.8s')
    .describe('Time to dump a process; the network and the disk make it at least 170ms'),
  restartCost: duration().prefault('1.2s').describe('Time to restart one; at least 170ms too'),
  onCost: duration().prefault('2.7s').describe('Time to run either of those on another machine'),
  invariants: judgesInvariants,
  timeline: timelineWithoutSkew,
};

export type Parameters = z.output<z.ZodObject<typeof parameters>>;
