/** From a scenario's parameters to its nodes and what they run. */
import {
  formatNumber,
  generateWorkload,
  InputError,
  micros,
  type Reference,
  type WorkloadDescription,
} from '../../src/index.ts';
import { openTrace, traceOptions, type Trace, type TraceOptions } from '../../src/node.ts';
import { shippedTraces } from '../traces/index.ts';
import type { NodeOptions } from './system.ts';
import { maxNodes, type ClusterParameters } from './parameters.ts';

interface Population {
  readonly nodes: readonly NodeOptions[];
  readonly hasSharedPages: boolean;
  /** These two are cheap once the run has read its traces. */
  distinctPages(): number;
  notes(): string[];
}

function asShared(references: Iterable<Reference>): Iterable<Reference> {
  return {
    *[Symbol.iterator]() {
      for (const { page, write, host, atSeconds } of references)
        yield { page, write, shared: true, host, atSeconds };
    },
  };
}

function usesFiles(workload: WorkloadDescription): boolean {
  return workload.kind === 'phases' ? workload.phases.some(usesFiles) : workload.kind === 'shared-files';
}

/** A Set holds little more. */
const mostPages = 16_000_000;

/** Private pages count on each node, and shared ones once. */
function countPages(workloads: readonly Iterable<Reference>[]): number {
  const shared = new Set<number>();
  let count = 0;
  for (const workload of workloads) {
    const own = new Set<number>();
    for (const reference of workload) {
      if ((reference.shared ? shared : own).add(reference.page).size > mostPages)
        throw new InputError(
          `workload: it touches more than ${formatNumber(mostPages)} pages, which is the limit`,
        );
    }
    count += own.size;
  }
  return count + shared.size;
}

function describeTrace(trace: Trace, { paced, perClient, deal }: ClusterParameters): string[] {
  const { name, format, compression, pageMapping, hasTimes, hasHosts } = trace.description;
  const { records, references, distinctPages, footprintBytes, notes } = trace.summary();
  const [shipped] = Object.entries(shippedTraces).find(([, path]) => path === name) ?? [];
  return [
    `${shipped ? `The shipped ${shipped} trace` : name}: ${format}${compression === 'none' ? '' : `, ${compression}`}; ${pageMapping}`,
    `${formatNumber(records)} records, ${formatNumber(references)} references to ${formatNumber(distinctPages)} pages ` +
      `(the cold misses), a footprint of ${formatNumber(footprintBytes / 2 ** 20)} MiB`,
    ...(hasTimes && paced
      ? ["references wait for the trace's times; --no-paced runs them back to back"]
      : []),
    ...(perClient && !hasHosts ? ['the trace names no hosts, so --per-client gives one active node'] : []),
    ...(deal === undefined ? [] : [`the records are dealt in turn among ${formatNumber(deal)} nodes`]),
    ...notes,
  ];
}

/** A paced replay needs times that can be trusted, and a clock that reaches the last of them. */
function openReplay(path: string, options: TraceOptions, { paced, tick }: ClusterParameters): Trace {
  const trace = openTrace(path, options);
  const { name, hasTimes, timeDoubt } = trace.description;
  if (!paced || !hasTimes) return trace;
  const unpaced = '--no-paced to run its references back to back';
  if (timeDoubt !== undefined) throw new InputError(`${name}: ${timeDoubt}, or ${unpaced}`);
  const spanMicros = trace.summary().spanSeconds * 1e6;
  const reachMicros = (tickMicros: number): number => Number.MAX_SAFE_INTEGER * tickMicros;
  // The run goes on a little after the last record.
  if (spanMicros * 1.001 < reachMicros(tick)) return trace;
  const days = (duration: number): string => `${formatNumber(duration / micros('1d'))} days`;
  const enough = ['10ns', '100ns', '1us', '10us', '100us', '1ms'].find(
    (each) => 2 * spanMicros < reachMicros(micros(each)),
  );
  throw new InputError(
    `${name}: the trace spans ${days(spanMicros)}, and with this tick the clock reaches ${days(reachMicros(tick))}; ` +
      `give ${enough === undefined ? '' : `--tick ${enough} for a coarser clock, or `}${unpaced}`,
  );
}

function describeCluster(nodes: readonly NodeOptions[]): string {
  const groups = new Map<string, number>();
  for (const { frames, workload } of nodes) {
    const kind = `${workload ? 'active' : 'idle'} node# of ${formatNumber(frames)} frames`;
    groups.set(kind, (groups.get(kind) ?? 0) + 1);
  }
  const parts = [...groups].map(([kind, count]) => `${count} ${kind.replace('#', count === 1 ? '' : 's')}`);
  return parts.join(', ') + (nodes.length === 1 ? ', and no idle memory (see --idle)' : '');
}

function refuseTogether(
  parameters: Partial<Record<string, unknown>>,
  key: string,
  others: readonly string[],
): void {
  const clash = parameters[key] ? others.find((other) => parameters[other]) : undefined;
  if (clash) throw new InputError(`give ${key} or ${clash}, not both`);
}

export function populate(parameters: ClusterParameters, seed: number): Population {
  refuseTogether(parameters, 'nodes', ['trace', 'workload', 'frames', 'perClient', 'deal']);
  refuseTogether(parameters, 'workload', ['trace', 'perClient', 'deal']);
  refuseTogether(parameters, 'perClient', ['deal']);
  refuseSize(parameters.deal ?? 0);
  const byHost = parameters.perClient || parameters.deal !== undefined;
  const { shared = byHost } = parameters;
  const options = Object.fromEntries(Object.entries(parameters).filter(([key]) => key in traceOptions.shape));
  const traces = new Map<string, { trace: Trace; privateCopies: number }>();
  const generated: Iterable<Reference>[] = [];
  let hasSharedPages = false;

  const replay = (path: string): Iterable<Reference>[] => {
    const opened = traces.get(path) ?? { trace: openReplay(path, options, parameters), privateCopies: 0 };
    traces.set(path, opened);
    opened.privateCopies++;
    hasSharedPages ||= shared;
    const streams = byHost ? opened.trace.byHost() : [opened.trace];
    return shared ? streams.map(asShared) : streams;
  };
  const generate = (description: WorkloadDescription): Iterable<Reference> => {
    const workload = generateWorkload(description, seed + generated.length * 2 ** 32);
    generated.push(workload);
    hasSharedPages ||= usesFiles(description);
    return workload;
  };
  const distinctPages = (): number =>
    [...traces.values()].reduce(
      (sum, { trace, privateCopies }) => sum + trace.summary().distinctPages * (shared ? 1 : privateCopies),
      countPages(generated),
    );

  let nodes: NodeOptions[];
  let idle = parameters.idle ?? [];
  if (parameters.nodes) {
    refuseSize(parameters.nodes.reduce((sum, { count }) => sum + count, 0));
    nodes = parameters.nodes.flatMap(({ count, trace, workload, ...rest }) => {
      refuseTogether({ trace, workload }, 'workload', ['trace']);
      return Array.from({ length: count }, () => ({
        ...rest,
        workload: trace === undefined ? workload && generate(workload) : replay(trace)[0],
      }));
    });
    if (!nodes.some(({ workload }) => workload))
      throw new InputError('nodes: none has a trace or a workload');
  } else {
    const streams = parameters.workload
      ? [generate(parameters.workload)]
      : replay(parameters.trace ?? shippedTraces.linker);
    const frames = parameters.frames ?? Math.ceil(distinctPages() / 4);
    if (parameters.frames === undefined) idle = parameters.idle ?? [frames, frames, frames, frames];
    nodes = streams.map((workload) => ({ frames, workload }));
  }
  nodes = [...nodes, ...idle.map((frames) => ({ frames }))];
  refuseSize(nodes.length);
  return {
    nodes,
    hasSharedPages,
    distinctPages,
    notes: () => [
      ...[...traces.values()].flatMap(({ trace }) => describeTrace(trace, parameters)),
      describeCluster(nodes),
    ],
  };
}

function refuseSize(nodes: number): void {
  if (nodes > maxNodes) throw new InputError(`the cluster has ${nodes} nodes, and the limit is ${maxNodes}`);
}
