import { z } from 'zod';
import { placements, type Placement } from '../../actors/numa/placement.ts';
import type { Request } from '../../actors/numa/thread.ts';
import { InputError, TimelineError, type Scenario, type TimedFault } from '../../src/index.ts';
import { traceOptions } from '../../src/node.ts';
import { defineVariant, type Variant } from '../variant.ts';
import { propertiesOf } from './judging.ts';
import { mostNodes, parameters, policyOf, type Parameters } from './parameters.ts';
import { distancesOf, linesPerPage, pageBytes, profiles } from './profiles.ts';
import { numaResult, type NumaResult } from './results.ts';
import { scheduleOf } from './schedule.ts';
import { numaSystem, type Blueprint, type Machines, type Program } from './system.ts';
import { tracePrograms } from './trace.ts';
import { fixedWorkloads, workloads } from './workloads.ts';

function distancesFor({ nodes, hardware, local, remote, distances }: Parameters, hosts: number): number[][] {
  if (distances) {
    const columns = nodes ?? distances[0]?.length ?? 0;
    if (local !== undefined || remote !== undefined)
      throw new InputError('give distances, or local and remote, not both');
    if (distances.length <= columns && distances.every((row) => row.length === columns)) return distances;
    throw new InputError(
      `distances: ${columns} nodes need at most ${columns} rows, of ${columns} numbers each`,
    );
  }
  const usual = profiles[hardware];
  const far = usual.farNanos === undefined ? 0 : 1;
  const count = nodes ?? Math.min(mostNodes, Math.max(usual.nodes, hosts + far));
  if (count === far)
    throw new InputError(`nodes: the ${hardware} profile needs 2 or more, as its last has no processor`);
  const localNanos = local === undefined ? usual.localNanos : local * 1000;
  const remoteNanos = remote === undefined ? usual.remoteNanos : remote * 1000;
  return distancesOf({ ...usual, localNanos, remoteNanos }, count);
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
  const unfit = timeline.find((entry) => !fits(entry));
  if (unfit) {
    const { fault } = unfit;
    throw new TimelineError(
      unfit,
      `${fault.kind === 'send' ? fault.event.type : fault.kind} does not apply within one computer, ` +
        'which loses no node and no message; use squeeze, migrate, slow, delay, reorder, hold or release',
    );
  }
}

function traceOf(chosen: Parameters): ReturnType<typeof tracePrograms> | undefined {
  const options = z.object(traceOptions.shape).parse(chosen);
  if (chosen.trace !== undefined) return tracePrograms(chosen.trace, options);
  const usual: Record<string, unknown> = traceOptions.parse({});
  const stray = Object.entries(options).find(([key, value]) => value !== usual[key]);
  if (stray) throw new InputError(`${stray[0]} applies only to a trace`);
  return undefined;
}

/** The `numa` scenario, with some of its parts replaced. */
export function numaScenario(
  variant: Variant<Machines, Placement, typeof parameters> = {},
): Scenario<typeof parameters, NumaResult> {
  return defineVariant(variant, {
    name: 'numa',
    description: 'A file cache on a NUMA computer, whose nodes keep replicas of remote pages',
    parameters,
    headline: ['localHitRatio', 'replicasMade', 'cpuSeconds'],
    system(chosen, seed) {
      refuseUnfit(chosen);
      const { workload, threads, megabytes, scale, pageSize } = chosen;
      const { disk, note } = profiles[chosen.hardware];
      const traced = traceOf(chosen);
      const distances = distancesFor(chosen, traced?.programs.length ?? 0);
      const processors = distances.length;
      const programs =
        traced?.programs ?? workloads[workload]({ threads, processors, megabytes, scale, seed });
      const frames = Math.max(1, Math.round(chosen.frames * scale));
      const periodMicros = (chosen.migrateEvery ?? (traced ? 0 : 100_000)) * scale;
      const lines = (linesPerPage * pageSize) / pageBytes;
      const { readCost: read, writeCost: write, sendfileCost: sendfile, mmapCost: mmap } = chosen;
      const blueprint: Blueprint = {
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
        placement: variant.policy ?? placements[chosen.placement],
        programs: chosen.mapped ? programs.map(throughMappings) : programs,
        schedule: (thread) => scheduleOf(thread, processors, periodMicros, seed),
      };
      const system = numaSystem(blueprint, variant.machines);
      const notes = [
        ...(traced?.notes ?? [`The workload is a generator shaped like the paper's (${workload}).`]),
        "Times are a model's estimate, without processor caches.",
        ...(note && !chosen.distances ? [note] : []),
      ];
      return {
        ...system,
        timeline: chosen.timeline,
        properties: chosen.invariants ? propertiesOf(blueprint, chosen, variant) : [],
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
