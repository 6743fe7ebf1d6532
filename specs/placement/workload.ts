/** Where processes come from: the distribution of section 3.3, a job log, or a script. */
import { ties } from '../../actors/placement/process.ts';
import type { Cluster } from '../../actors/placement/site.ts';
import type { Arrival } from '../../actors/placement/users.ts';
import { formatMicros, formatNumber, InputError, present, Random } from '../../src/index.ts';
import type { JobLog } from '../../src/node.ts';
import { refuseEndlessArrivals } from '../fields.ts';
import { mostMachines, type Parameters } from './parameters.ts';

export interface Workload {
  /** The busy machines come first. */
  readonly hosts: readonly string[];
  readonly arrivals: Iterable<Arrival>;
  readonly limits: Pick<Cluster, 'smallMicros' | 'mediumMicros' | 'hogMicros'>;
  /** When arrivals end. */
  readonly endMicros: number;
  /** The work that arrives, as a share of the capacity of the busy machines and of all. A script has none. */
  readonly offered?: { readonly busy: number; readonly all: number };
  /** The share of the work that `bal` can never move, where that is known. */
  readonly unmovableShare?: number;
  readonly log?: { readonly jobs: number; readonly skippedJobs: number };
  readonly notes: readonly string[];
}

function hostsOf(machines: number, idle: number): { hosts: string[]; busy: string[] } {
  if (idle >= machines)
    throw new InputError(`idleMachines (${idle}) must be fewer than machines (${machines})`);
  const hosts = Array.from({ length: machines }, (_, index) => `m${index}`);
  return { hosts, busy: hosts.slice(0, machines - idle) };
}

/** Sections 3.4 and 3.5 give these for a mean demand of 1.5 s, and scale them with it. */
function limitsOf({ hog }: Parameters, meanDemandMicros: number): Workload['limits'] {
  const smallMicros = meanDemandMicros / 1.5;
  const mediumMicros = 16 * smallMicros;
  return { smallMicros, mediumMicros, hogMicros: Math.ceil(hog ?? mediumMicros) };
}

/** Krueger and Livny's fit to UNIX processes: each phase's probability, and its mean over the whole mean. */
const weights = [0.79, 0.192, 0.018];
const means = [0.243, 2.2, 21.2];
/** 0.996, from rounding. Dividing by it makes the mean demand exactly the one asked for. */
const printedMean = weights.reduce((sum, weight, phase) => sum + weight * present(means[phase], 'a mean'), 0);

/** The share of the work that is done after a process has had `served` mean demands. */
function workBeyond(served: number): number {
  return weights.reduce((sum, weight, phase) => {
    const mean = present(means[phase], 'a mean') / printedMean;
    return sum + weight * mean * Math.exp(-served / mean);
  }, 0);
}

export function syntheticWorkload(given: Parameters, seed: number): Workload {
  const { machines = 7, idleMachines = Math.min(2, machines - 1), meanDemand, utilization, duration } = given;
  const { hosts, busy } = hostsOf(machines, idleMachines);
  const limits = limitsOf(given, meanDemand);
  const gapMicros = meanDemand / utilization / busy.length;
  refuseEndlessArrivals(duration / gapMicros, 'shorten duration, or lengthen meanDemand');
  // One Poisson stream, split at random, is an independent Poisson stream at each machine.
  function* arrivals(): Generator<Arrival> {
    const [random, tying] = [new Random(seed, 'arrivals'), new Random(seed, 'ties')];
    for (let at = random.exponential(gapMicros); at < duration; at += random.exponential(gapMicros)) {
      const phaseMean = present(means[random.weighted(weights)], 'a phase') / printedMean;
      yield {
        atMicros: Math.round(at),
        host: present(busy[random.below(busy.length)], 'a machine'),
        demandMicros: Math.max(1, Math.round(random.exponential(phaseMean * meanDemand))),
        tie: tying.fraction() < given.tiedShare ? ties[tying.below(ties.length)] : undefined,
      };
    }
  }
  return {
    hosts,
    arrivals: { [Symbol.iterator]: arrivals },
    limits,
    endMicros: duration,
    unmovableShare: 1 - (1 - given.tiedShare) * workBeyond(limits.hogMicros / meanDemand),
    offered: { busy: utilization, all: (utilization * busy.length) / machines },
    notes: [
      `Hyperexponential demands with a mean of ${formatMicros(meanDemand)}, on ${busy.length} busy and ${idleMachines} idle machines.`,
    ],
  };
}

export function scriptedWorkload(given: Parameters, arrivals: readonly Arrival[]): Workload {
  const { machines = 7, meanDemand } = given;
  const { hosts } = hostsOf(machines, 0);
  const stray = arrivals.find(({ host }) => !hosts.includes(host));
  if (stray)
    throw new InputError(
      `processes: there is no machine ${JSON.stringify(stray.host)}, only m0 to m${machines - 1}`,
    );
  return {
    hosts,
    arrivals,
    limits: limitsOf(given, meanDemand),
    endMicros: arrivals.at(-1)?.atMicros ?? 0,
    notes: [],
  };
}

function survey(
  log: JobLog,
): Record<'processes' | 'workSeconds' | 'lastSubmit' | 'lastEnd' | 'late', number> {
  const found = { processes: 0, workSeconds: 0, lastSubmit: 0, lastEnd: 0, late: 0 };
  for (const { submitSeconds, runSeconds, processors } of log) {
    found.processes += processors;
    found.workSeconds += processors * runSeconds;
    if (submitSeconds < found.lastSubmit) found.late++;
    found.lastSubmit = Math.max(found.lastSubmit, submitSeconds);
    found.lastEnd = Math.max(found.lastEnd, submitSeconds + runSeconds);
  }
  return found;
}

/** The clock counts whole microseconds. */
const clockSeconds = Number.MAX_SAFE_INTEGER / 1e6;

/** When the work would be done if the machines shared it perfectly. */
function earliestEnd(log: JobLog, machines: number): number {
  let end = 0;
  for (const job of log)
    end = Math.max(end, job.submitSeconds) + (job.processors * job.runSeconds) / machines;
  return end;
}

function refuseBeyondClock(seconds: number, what: string, remedy: string): void {
  const years = (span: number): string => formatNumber(Math.floor(span / (365.25 * 86_400)));
  if (seconds > clockSeconds)
    throw new InputError(
      `${what} ${years(seconds)} years, and the clock's limit is ${years(clockSeconds)}: ${remedy}`,
    );
}

/** A job on p processors is p independent processes, which arrive at p busy machines in a row from a random one. */
export function loggedWorkload(given: Parameters, log: JobLog, seed: number): Workload {
  const { processes, workSeconds, lastSubmit, lastEnd, late } = survey(log);
  const { usable, skipped } = log.counts();
  const processorsInUse = workSeconds / lastEnd;
  const { idleMachines = 0 } = given;
  const machines =
    given.machines ?? Math.min(mostMachines, Math.ceil(processorsInUse / given.utilization) + idleMachines);
  const { hosts, busy } = hostsOf(machines, idleMachines);
  refuseBeyondClock(
    lastEnd,
    'the job log spans',
    'give its times in seconds, and take out jobs with stray times',
  );
  const working = given.strategy === 'none' ? busy.length : machines;
  if (lastSubmit + workSeconds / working > clockSeconds)
    refuseBeyondClock(earliestEnd(log, working), 'on these machines the job log takes', 'give more machines');
  refuseEndlessArrivals(processes, 'take a part of the job log');
  function* arrivals(): Generator<Arrival> {
    const random = new Random(seed, 'arrivals');
    for (const { submitSeconds, runSeconds, processors } of log) {
      const first = random.below(busy.length);
      const [atMicros, demandMicros] = [
        Math.round(submitSeconds * 1e6),
        Math.max(1, Math.round(runSeconds * 1e6)),
      ];
      for (let rank = 0; rank < processors; rank++)
        yield { atMicros, host: present(busy[(first + rank) % busy.length], 'a machine'), demandMicros };
    }
  }
  const notes = [
    ...log.notes(),
    `The log has ${usable} usable jobs; ${skipped} without a submit time, a run time or processors were skipped. ` +
      `A job on p processors is p independent processes, each with the job's run time as its demand: ${processes} in all.`,
    `It kept ${formatNumber(processorsInUse)} processors busy on average, and runs here on ${busy.length} busy and ${idleMachines} idle machines.`,
  ];
  if (late > 0) notes.push(`Jobs listed after a later one arrive together with it: ${late} of them.`);
  return {
    hosts,
    arrivals: { [Symbol.iterator]: arrivals },
    limits: limitsOf(given, (workSeconds / processes) * 1e6),
    endMicros: lastSubmit * 1e6,
    offered: { busy: processorsInUse / busy.length, all: processorsInUse / machines },
    log: { jobs: usable, skippedJobs: skipped },
    notes,
  };
}
