import type { PlacementPolicy } from '../../actors/gms/policy.ts';
import { InputError, type Scenario } from '../../src/index.ts';
import { defineVariant, type Variant } from '../variant.ts';
import { gmsCluster, nodeName, type Machines, type NodeOptions } from './system.ts';
import { propertiesOf } from './properties/index.ts';
import { jobTimeline, unfinishedJobs } from './jobs.ts';
import { pacingNotes } from './pacing.ts';
import { clusterParameters, hardwareOf, tuningOf, type ClusterParameters } from './parameters.ts';
import { policyChoice, type PolicyFields } from './policies.ts';
import { clusterResult, tabulateClusters, type ClusterResult } from './results.ts';
import { populate } from './workloads.ts';

/** For every node, or by node: `(name) => (name === 'n1' ? { node: mine } : {})`. */
export type MachinesByNode = Machines | ((node: string) => Machines);

export function withMachines(
  nodes: readonly NodeOptions[],
  machines: MachinesByNode | undefined,
): { nodes: NodeOptions[]; machines: Machines | undefined } {
  if (typeof machines !== 'function') return { nodes: [...nodes], machines };
  return {
    nodes: nodes.map((node, peer) => ({ ...node, machines: machines(nodeName(peer)) })),
    machines: undefined,
  };
}

/** A probe that cannot be answered in half its period makes a partition of a delay. */
function isUnreliable({ timeline, tuning }: ClusterParameters): boolean {
  const faults = timeline.map(({ fault }) => fault);
  const longest = (kind: string): number =>
    Math.max(0, ...faults.map((fault) => (fault.kind === kind && 'micros' in fault ? fault.micros : 0)));
  return (
    faults.some(({ kind }) => ['loss', 'duplication', 'partition', 'hold'].includes(kind)) ||
    2 * (longest('delay') + longest('reorder')) >= tuning.probe / 2
  );
}

const timeoutNote =
  'more getpages timed out than hit; for large pages or a slow network, raise tuning.timeout';

type Parameters = typeof clusterParameters & PolicyFields;
export type GmsResult = ClusterResult & { readonly distinctPages: number; readonly notes: readonly string[] };

/** The timed Global Memory Service, with all its parameters, around a policy or machines of your own. */
export function gmsScenario(
  variant: Variant<MachinesByNode, PlacementPolicy, Parameters> = {},
): Scenario<Parameters, GmsResult> {
  const policies = policyChoice(variant.policy);
  return defineVariant<Parameters, GmsResult>(variant, {
    name: 'gms',
    description: 'Page traces on a cluster that pools its memory (Feeley et al.)',
    parameters: { ...policies.parameters, ...clusterParameters },
    system(parameters, seed) {
      const population = populate(parameters, seed);
      const { cpuSpeed } = hardwareOf(parameters);
      const policy = policies.chosen(parameters, cpuSpeed);
      const fileServerFrames = population.hasSharedPages ? parameters.serverFrames : undefined;
      const observed = {
        nodes: population.nodes,
        warmupReferences: parameters.warmupReferences,
        fileServerFrames,
        shipped: policies.shipped(parameters, cpuSpeed),
      };
      const cluster = gmsCluster({
        ...withMachines(population.nodes, variant.machines),
        policy,
        tuning: tuningOf(parameters),
        hardware: hardwareOf(parameters),
        pageBytes: parameters.pageSize,
        fileServerFrames,
        masters:
          parameters.masters ||
          parameters.timeline.some(({ fault }) => fault.kind !== 'send' && fault.kind !== 'slow'),
        paced: parameters.paced,
        measuresLag: true,
        warmupReferences: parameters.warmupReferences,
      });
      return {
        ...cluster,
        timeline: jobTimeline(parameters.timeline, population.nodes),
        tickMicros: parameters.tick,
        properties: parameters.invariants
          ? propertiesOf({ policy, lossy: isUnreliable(parameters) }, observed)
          : [],
        ...(population.hasSharedPages && { until: (metrics) => metrics.total('stalls') > 0 }),
        result(simulation) {
          const { references, ...rest } = clusterResult(simulation);
          if (references === 0 && parameters.warmupReferences > 0)
            throw new InputError('warmupReferences: it leaves no reference to count');
          return {
            references,
            distinctPages: population.distinctPages(),
            ...rest,
            notes: [
              ...population.notes(),
              ...pacingNotes(simulation.world, policy.name),
              ...unfinishedJobs(simulation),
              ...(rest.timeouts > rest.globalHits ? [timeoutNote] : []),
            ],
          };
        },
      };
    },
    headline: ['runSeconds', 'diskFaults', 'globalHits', 'meanFaultSeconds', 'maxLagSeconds'],
    tabulate: tabulateClusters,
  });
}
