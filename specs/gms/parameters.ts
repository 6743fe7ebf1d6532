import { z } from 'zod';
import { defaultTuning, type Tuning } from '../../actors/gms/settings.ts';
import { hardwareProfiles, type HardwareProfile } from '../../actors/hardware/index.ts';
import { duration, filePath, InputError, memory, parsedText, workloadSchema } from '../../src/index.ts';
import { traceOptions } from '../../src/node.ts';
import { judgesInvariants, positiveDuration, timelineWithoutSkew } from '../fields.ts';

export const maxNodes = 10_000;
/** A node keeps its frames in a Map, which holds no more. */
const maxFrames = 16_000_000;
const frames = memory(z.int().min(1).max(maxFrames));

/** Reads `4x200` or `1x500,3x100` as the frames of each idle node. */
function idleFrames(text: string): number[] {
  if (/^(0|none)$/i.test(text.trim())) return [];
  return text.split(/[,+]/).flatMap((group) => {
    const [, count, size] = /^(\d+)[x×](\d+)$/i.exec(group.trim()) ?? [];
    if (size === undefined)
      throw new InputError(
        `write NODESxFRAMES, as in 4x200, 8x16GiB or 1x500,3x100, not ${JSON.stringify(text)}`,
      );
    if (Number(count) > maxNodes || Number(size) > maxFrames) {
      throw new InputError(`the limits are ${maxNodes} nodes of ${maxFrames} frames`);
    }
    return Number(size) === 0 ? [] : Array.from({ length: Number(count) }, () => Number(size));
  });
}

const nodeGroup = z.strictObject({
  frames: frames.describe('Page frames on each node'),
  count: z.int().min(1).max(maxNodes).default(1).describe('How many such nodes'),
  trace: filePath().optional().describe('A trace for each to replay'),
  workload: workloadSchema.optional().describe('A generated workload, with its own seed on each node'),
  offline: z.boolean().default(false).describe('Down until the timeline has it join'),
  paused: z.boolean().default(false).describe('Its workload waits until the timeline turns it busy'),
});

const share = z.number().min(0).max(1);
const time = (micros: number): string => `${micros}us`;

const tuning = z
  .strictObject({
    boost: z.number().min(1).default(defaultTuning.boost).describe("Multiplies a global page's age"),
    idleAge: duration()
      .prefault(time(defaultTuning.idleAgeMicros))
      .describe('A local page is idle at this age'),
    minIdleShare: share
      .default(defaultTuning.minIdleShare)
      .describe('With less of the memory idle, MinAge is 0'),
    epoch: positiveDuration
      .prefault(time(defaultTuning.epochMicros))
      .describe('M is what this time is expected to replace'),
    minEpochShare: share
      .gt(0)
      .default(defaultTuning.minEpochShare)
      .describe('The least M, as a share of idle pages'),
    maxEpochShare: share
      .gt(0)
      .default(defaultTuning.maxEpochShare)
      .describe('The most M, as a share of idle pages'),
    epochPages: z.int().min(1).optional().describe('A fixed M'),
    minEpoch: positiveDuration.prefault(time(defaultTuning.minEpochMicros)).describe('The least T'),
    maxEpoch: positiveDuration.prefault(time(defaultTuning.maxEpochMicros)).describe('The most T'),
    sample: duration().prefault(time(defaultTuning.sampleMicros)).describe('Know ages only to this period'),
    timeout: positiveDuration
      .prefault(time(defaultTuning.timeoutMicros))
      .describe('A getpage falls back to disk after this'),
    probe: positiveDuration.prefault(time(defaultTuning.probeMicros)).describe("The master's period"),
    quantum: positiveDuration.prefault(time(defaultTuning.quantumMicros)).describe('The longest run of hits'),
  })
  .prefault({})
  .describe('What the paper leaves open: epochs, the boost, sampled ages, time-outs');

const hardware = z
  .union([
    z.enum(['alpha-atm', 'rdma-nvme']),
    z.strictObject({
      link: z.strictObject({
        latencyMicros: z.number().min(0),
        bytesPerMicro: z.number().positive(),
        controllerMicrosPerByte: z.number().min(0).default(0),
      }),
      disk: z.strictObject({
        sequentialMicros: z.number().min(0),
        randomMicros: z.number().min(0),
        bytesPerMicro: z.number().positive(),
      }),
      cpuSpeed: z.number().positive(),
    }),
  ])
  .default('alpha-atm')
  .describe("alpha-atm (the paper's cluster), rdma-nvme (assumed figures for today's), or your own figures");

/** All but the choice of policy. */
export const clusterParameters = {
  trace: filePath()
    .optional()
    .describe('A page trace, or - for standard input; a recorded linker by default'),
  ...traceOptions.shape,
  workload: workloadSchema.optional().describe('A generated workload, in place of a trace'),
  frames: frames
    .optional()
    .describe(
      "Page frames on each active node, or bytes such as 4GiB; a quarter of the workload's pages by default",
    ),
  idle: memory(parsedText(idleFrames, '4x200'))
    .meta({ title: 'Idle memory, in nodes × frames' })
    .optional()
    .describe(
      'Idle nodes, as 4x200, 8x16GiB or 1x500,3x100; none by default, or four like the active one if frames is not given',
    ),
  perClient: z.boolean().default(false).describe('An active node for each host in the trace'),
  shared: z
    .boolean()
    .optional()
    .describe("Whether a trace's pages are files on the NFS server; true with perClient or deal"),
  nodes: z
    .array(nodeGroup)
    .min(1)
    .optional()
    .describe('A mixed cluster, in place of trace, workload and frames'),
  serverFrames: memory(z.int().min(0).max(maxFrames)).default(0).describe("Frames in the NFS server's cache"),
  hardware,
  compute: positiveDuration
    .prefault(time(defaultTuning.referenceMicros))
    .describe('CPU time of each reference'),
  paced: z.boolean().default(true).describe("Wait for the trace's times, if it has any"),
  warmupReferences: z.int().min(0).default(0).describe("How many of each node's references go uncounted"),
  tick: positiveDuration
    .refine((micros) => micros <= 1000, 'must be at most 1ms')
    .prefault('1ns')
    .describe('The resolution of time; 1ns lasts for 104 days'),
  invariants: judgesInvariants,
  timeline: timelineWithoutSkew,
  masters: z
    .boolean()
    .default(false)
    .describe('Run the masters, as a timeline with faults does, to inject faults while stepping'),
  tuning,
};

export type ClusterParameters = z.output<z.ZodObject<typeof clusterParameters>>;

export function hardwareOf(parameters: ClusterParameters): HardwareProfile {
  return typeof parameters.hardware === 'string'
    ? hardwareProfiles[parameters.hardware]
    : parameters.hardware;
}

export function tuningOf({ tuning: given, compute }: ClusterParameters): Tuning {
  return {
    boost: given.boost,
    idleAgeMicros: given.idleAge,
    minIdleShare: given.minIdleShare,
    epochMicros: given.epoch,
    minEpochShare: given.minEpochShare,
    maxEpochShare: given.maxEpochShare,
    epochPages: given.epochPages,
    minEpochMicros: given.minEpoch,
    maxEpochMicros: given.maxEpoch,
    sampleMicros: given.sample,
    timeoutMicros: given.timeout,
    probeMicros: given.probe,
    quantumMicros: given.quantum,
    referenceMicros: compute,
  };
}
