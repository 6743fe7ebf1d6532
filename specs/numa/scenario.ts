import { z } from 'zod';
import { placements } from '../../actors/numa/placement.ts';
import type { Request, ThreadSettings } from '../../actors/numa/thread.ts';
import {
  defineScenario,
  duration,
  filePath,
  InputError,
  Random,
  timeline,
  type Scenario,
  type TimedFault,
} from '../../src/index.ts';
import { traceOptions } from '../../src/node.ts';
import { policyOf, policyParameters } from './parameters.ts';
import { distancesOf, linesPerPage, pageBytes, profiles } from './profiles.ts';
import { numaProperties } from './properties.ts';
import { numaResult, type NumaResult } from './results.ts';
import { numaSystem, type Overrides, type Program } from './system.ts';
import { tracePrograms } from './trace.ts';
import { fixedWorkloads, workloads } from './workloads.ts';

const mostNodes = 256;
const workloadNames = Object.keys(workloads) as (keyof typeof workloads)[];
const cost = (usual: string, what: string): z.ZodType<number, string | undefined> =>
  duration().prefault(usual).describe(`Processor time for a page: ${what}`);

const parameters = {
  nodes: z
    .int()
    .min(1)
    .max(mostNodes)
    .optional()
    .describe("How many nodes (the profile's, or one for each host of a trace)"),
  profile: z
    .enum(['opteron', 'cxl'])
    .default('opteron')
    .describe("The paper's machine, or an assumed one with far memory"),
  local: duration().optional().describe("A local memory access (the profile's: 70ns)"),
  remote: duration().optional().describe("A remote memory access (the profile's: 104ns)"),
  distances: z
    .array(z.array(z.number().positive()).min(1).max(mostNodes))
    .min(1)
    .optional()
    .describe('Nanoseconds: a row for each node with a processor, a column for every node'),
  frames: z
    .int()
    .min(1)
    .max(2 ** 23)
    .default(262_144)
    .describe('Frames on each node'),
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
  invariants: z
    .boolean()
    .default(false)
    .describe('Judge the invariants after every step, which suits only small runs'),
  timeline: timeline(),
};

type Parameters = z.output<z.ZodObject<typeof parameters>>;

function distancesFor({ nodes, profile, local, remote, distances }: Parameters, hosts: number): number[][] {
  if (distances) {
    const columns = nodes ?? distances[0]?.length ?? 0;
    if (local !== undefined || remote !== undefined)
      throw new InputError('give distances, or local and remote, not both');
    if (distances.length <= columns && distances.every((row) => row.length === columns)) return distances;
    throw new InputError(
      `distances: ${columns} nodes need at most ${columns} rows, of ${columns} numbers each`,
    );
  }
  const usual = profiles[profile];
  const far = usual.farNanos === undefined ? 0 : 1;
  const count = nodes ?? Math.min(mostNodes, Math.max(usual.nodes, hosts + far));
  if (count === far)
    throw new InputError(`nodes: the ${profile} profile needs 2 or more, as its last has no processor`);
  const localNanos = local === undefined ? usual.localNanos : local * 1000;
  const remoteNanos = remote === undefined ? usual.remoteNanos : remote * 1000;
  return distancesOf({ ...usual, localNanos, remoteNanos }, count);
}

/** In each period all threads shift by one random number of nodes, which keeps the processors evenly loaded. */
function scheduleOf(
  thread: number,
  processors: number,
  periodMicros: number,
  seed: number,
): ThreadSettings['schedule'] {
  if (periodMicros === 0) return () => ({ node: thread % processors, untilMicros: Infinity });
  return (nowMicros) => {
    const period = Math.floor(nowMicros / periodMicros);
    const shift = period === 0 ? 0 : new Random(seed, `period ${period}`).below(processors);
    return { node: (thread + shift) % processors, untilMicros: (period + 1) * periodMicros };
  };
}

function throughMappings({ requests = [], ...program }: Program): Program {
  function* mapped(): Generator<Request> {
    for (const request of requests) yield { ...request, call: request.call === 'write' ? 'store' : 'mmap' };
  }
  return { ...program, requests: { [Symbol.iterator]: mapped } };
}

function refuseUnfit({ trace, workload, threads, megabytes, checkPeriod, timeline }: Parameters): void {
  if ((threads ?? megabytes) !== undefined && (trace !== undefined || workload in fixedWorkloads)) {
    throw new InputError(`${trace === undefined ? workload : 'a trace'} takes neither threads nor megabytes`);
  }
  if (checkPeriod === 0)
    throw new InputError('checkPeriod must be above 0; tightBelow=0 turns the check off');
  const fits = ({ fault }: TimedFault): boolean =>
    fault.kind === 'send'
      ? ['squeeze', 'migrate'].includes(fault.event.type)
      : ['delay', 'reorder', 'slow', 'hold', 'release'].includes(fault.kind);
  const unfit = timeline.find((entry) => !fits(entry))?.fault;
  if (unfit) {
    throw new InputError(
      `timeline: ${unfit.kind === 'send' ? unfit.event.type : unfit.kind} does not apply within one computer, ` +
        'which loses no node and no message; use squeeze, migrate, slow, delay, reorder, hold or release',
    );
  }
}

/** The `numa` scenario, with some of its parts replaced. */
export function numaScenario(overrides: Overrides = {}): Scenario<typeof parameters, NumaResult> {
  return defineScenario({
    name: 'numa',
    description: 'A file cache on a NUMA computer, whose nodes keep replicas of remote pages',
    parameters,
    system(chosen, seed) {
      refuseUnfit(chosen);
      const { workload, threads, megabytes, scale, pageSize } = chosen;
      const { disk, note } = profiles[chosen.profile];
      const traced =
        chosen.trace === undefined
          ? undefined
          : tracePrograms(chosen.trace, z.object(traceOptions.shape).parse(chosen));
      if (!traced && pageSize !== pageBytes) throw new InputError('pageSize applies only to a trace');
      const distances = distancesFor(chosen, traced?.programs.length ?? 0);
      const processors = distances.length;
      const programs =
        traced?.programs ?? workloads[workload]({ threads, processors, megabytes, scale, seed });
      const frames = Math.max(1, Math.round(chosen.frames * scale));
      const periodMicros = (chosen.migrateEvery ?? (traced ? 0 : 100_000)) * scale;
      const lines = (linesPerPage * pageSize) / pageBytes;
      const { readCost: read, writeCost: write, sendfileCost: sendfile, mmapCost: mmap } = chosen;
      const system = numaSystem(
        {
          nodes: distances[0]?.length ?? 0,
          frames,
          policy: policyOf(chosen, {
            checkPeriodMicros: chosen.checkPeriod * scale,
            tightFrames: chosen.tightBelow * frames,
            reserveFrames: Math.min(frames - 1, Math.ceil(chosen.reserve * frames)),
          }),
          costs: {
            callMicros: { read, write, sendfile, mmap, store: mmap },
            bookkeepingMicros: chosen.bookkeepingCost,
            replicaMicros: chosen.replicaCost,
            pageMicros: distances.map((row) => row.map((nanos) => (nanos * lines) / 1000)),
          },
          disk,
          placement: placements[chosen.placement],
          programs: chosen.mapped ? programs.map(throughMappings) : programs,
          schedule: (thread) => scheduleOf(thread, processors, periodMicros, seed),
        },
        overrides,
      );
      const notes = [
        ...(traced?.notes ?? [`The workload is a generator shaped like the paper's (${workload}).`]),
        "Times are a model's estimate, without processor caches.",
        ...(note && !chosen.distances ? [note] : []),
      ];
      return {
        ...system,
        timeline: chosen.timeline,
        properties: chosen.invariants ? numaProperties(chosen) : [],
        result(simulation) {
          const stuck = simulation.world.actors.filter(
            ({ address, done }) => system.actors[address]?.awaited && !done,
          );
          const warning = `${stuck.length} threads never finished, and the figures leave out what they had left to do.`;
          return numaResult(simulation, stuck.length > 0 ? [...notes, warning] : notes);
        },
      };
    },
  });
}

export const numa = numaScenario();
