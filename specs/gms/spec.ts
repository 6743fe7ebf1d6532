import fc from 'fast-check';
import { z } from 'zod';
import { initiator } from '../../actors/gms/initiator.ts';
import type { PlacementPolicy } from '../../actors/gms/policy.ts';
import { diskOf } from '../../actors/gms/addresses.ts';
import { hardwareProfiles } from '../../actors/hardware/index.ts';
import { memory, parsedText, type Property, type Scenario, type World } from '../../src/index.ts';
import { defineVariant, thoroughRuns, type Variant } from '../variant.ts';
import { gmsCluster, nodeName } from './system.ts';
import { conditionFields, timelineOf, tuningOf } from './conditions.ts';
import { drawnSettings } from './draws.ts';
import { withErraticLinks } from './erratic.ts';
import { searchableClusters } from './generators.ts';
import { cases, electionCases } from './properties/coverage.ts';
import { propertiesOf } from './properties/index.ts';
import { workloadsEnd } from './properties/recovery.ts';
import { policyChoice, type PolicyFields } from './policies.ts';
import { withMachines, type MachinesByNode } from './scenario.ts';
import { script } from './script.ts';

const smallNode = z.strictObject({
  frames: memory(z.int().min(1).max(256)),
  script: parsedText(script, '"r0 w1 R0"')
    .prefault('')
    .describe('r and w for private pages, R and W for shared ones'),
  oldPages: z
    .int()
    .min(0)
    .default(0)
    .describe('Long-unused local pages that it starts with, as far as they fit'),
  offline: z.boolean().default(false),
});

const fields = {
  nodes: z
    .array(smallNode)
    .min(1)
    .max(64)
    .optional()
    .describe('Drawn for each generated run; a search has two presets, or draws with --runs'),
  faults: z
    .int()
    .min(0)
    .max(8)
    .default(0)
    .describe('How many faults a run may have; drawn for generated runs'),
  lossy: z
    .boolean()
    .default(false)
    .describe('Add loss, duplication and partitions; drawn for generated runs'),
  ...conditionFields,
  model: z
    .boolean()
    .optional()
    .describe('Judge by the reference model, as generated runs do. It slows a search many times over'),
  epochs: z.int().min(1).default(2).describe('A search stops at this many epochs in a view'),
  drawn: z
    .enum(['nothing', 'faults', 'cluster'])
    .default('nothing')
    .describe('Set by generated runs. Those that draw the cluster must reach every case between them'),
};

/** Two nodes read one shared page and evict it, while the third has the idle memory. */
const racingEvictions = [{ frames: 1, script: 'R0 r0' }, { frames: 1, script: 'R0 r0' }, { frames: 2 }];

/** A shared page goes global, and any of its directory, its holder and its user may crash. */
const crashingDirectory = [{ frames: 1 }, { frames: 1, script: 'R0 r0' }, { frames: 1 }];

type Fields = typeof fields & PolicyFields;

function casesFor(
  { drawn, faults }: z.output<z.ZodObject<Fields>>,
  policy: PlacementPolicy,
  preset: boolean,
): Property[] {
  if (policy.name !== 'gms') return [];
  const elections = faults > 0 ? Object.values(electionCases) : [];
  if (drawn === 'cluster') return [...Object.values(cases), ...elections];
  if (!preset) return [];
  if (faults > 0) return elections;
  return [
    cases.swapsLocalPage,
    cases.copiesSharedPage,
    cases.dropsDuplicate,
    cases.epochRunsOut,
    cases.epochFills,
    cases.timesOut,
  ];
}

/** Whether no initiator has begun to gather ages for a later epoch. */
function withinEpochs(world: World, epochs: number): boolean {
  return world
    .all(initiator)
    .every(({ context: { office } }) => !office || office.awaited === 0 || office.number < epochs);
}

/** They leave `drawn` alone, which keeps the boundary. A second epoch, a third node or a crash costs references. */
function searchableSettings({
  nodes,
  faults,
}: z.output<z.ZodObject<Fields>>): fc.Arbitrary<Partial<z.input<z.ZodObject<Fields>>>> {
  const epochPages = fc.integer({ min: 1, max: 3 });
  if (nodes) return fc.record({ epochPages });
  const kind = (
    cluster: Parameters<typeof searchableClusters>,
    epochs: number,
    crashes = 0,
  ): ReturnType<typeof searchableSettings> =>
    fc.record({
      nodes: searchableClusters(...cluster),
      epochPages,
      epochs: fc.constant(epochs),
      faults: fc.constant(crashes),
    });
  // Three nodes, since a lone survivor gathers ages within one step, and the boundary would never stop its epochs.
  const crashing = kind([3, 2, 'rrw'], 1, 1);
  if (faults > 0) return crashing;
  return fc.oneof(
    kind([2, 3, 'rrw'], 2),
    kind([2, 3, 'rwRRW'], 1),
    kind([2, 5, 'rrw'], 1),
    kind([3, 3, 'rwRR'], 1),
    crashing,
  );
}

/** The Global Memory Service in small, with its properties, around a policy or machines of your own. */
export function gmsSpec(variant: Variant<MachinesByNode, PlacementPolicy, Fields> = {}): Scenario<Fields> {
  const policies = policyChoice(variant.policy);
  return defineVariant(variant, {
    name: 'gms',
    description: 'The Global Memory Service under reordering, crashes and joins',
    runs: thoroughRuns,
    parameters: { ...policies.parameters, ...fields },
    system(parameters, seed) {
      const { faults, lossy, epochs, hardware, gap, warmupReferences } = parameters;
      const drawn = parameters.drawn !== 'nothing';
      const given =
        parameters.nodes ?? z.array(smallNode).parse(faults > 0 ? crashingDirectory : racingEvictions);
      const nodes = given.map(({ frames, script: references, oldPages, offline }) => ({
        frames,
        offline,
        workload:
          references.length > 0
            ? references.map((each, index) => (gap > 0 ? { ...each, atSeconds: (index * gap) / 1e6 } : each))
            : undefined,
        residentAges: Array.from(
          { length: Math.min(frames, oldPages) },
          (_, index) => 10e6 * (oldPages - index),
        ),
      }));
      const policy = policies.chosen(parameters);
      const masters = faults > 0 || lossy || nodes.some(({ offline }) => offline);
      const shared = given.some((each) => each.script.some((reference) => reference.shared));
      const hosts = nodes.map((_, peer) => nodeName(peer));
      const fileServerFrames = shared ? (parameters.serverFrames ?? (drawn ? 1 : 0)) : undefined;
      const plain = gmsCluster({
        ...withMachines(nodes, variant.machines),
        policy,
        hardware: hardware === 'alpha-atm' ? hardwareProfiles[hardware] : 'untimed',
        tuning: tuningOf(parameters),
        fileServerFrames,
        warmupReferences,
        masters,
      });
      const cluster = hardware === 'erratic' ? withErraticLinks(plain, seed) : plain;
      const observed = { nodes, fileServerFrames, warmupReferences, shipped: policies.shipped(parameters) };
      const properties = [
        ...propertiesOf({ policy, lossy, masters }, (parameters.model ?? drawn) ? observed : undefined),
        // A script of your own may outlast the time that a run has to settle.
        ...(parameters.drawn === 'cluster' ? [workloadsEnd] : []),
        ...casesFor(parameters, policy, !parameters.nodes),
      ];
      const timedFaults = ['leave', 'hold', 'delay', 'reorder', 'slow'] as const;
      const networkFaults = ['partition', 'loss', 'duplication'] as const;
      return {
        ...cluster,
        network: { ...cluster.network, lossy, duplicating: lossy },
        properties,
        timeline: timelineOf(parameters, { hosts, shared, masters, lossy, crashes: faults > 0 }),
        explore: {
          faults: [
            ...(faults > 0 ? (['crash'] as const) : []),
            ...(drawn && faults > 0 ? (['restart', ...timedFaults] as const) : []),
            ...(nodes.some(({ offline }) => offline) ? (['join'] as const) : []),
            ...(drawn && lossy ? networkFaults : []),
          ],
          maxFaults: faults + nodes.filter(({ offline }) => offline).length + (lossy ? 1 : 0),
          hosts,
          slowable: hosts.map(diskOf),
          settleMicros: 60e6,
          ...(!drawn && { boundary: (world) => withinEpochs(world, epochs) }),
        },
      };
    },
    generate: (parameters, search) =>
      search
        ? searchableSettings(parameters)
        : parameters.nodes
          ? fc.constant({ drawn: 'faults' as const })
          : // A variant's own properties may take its policy for granted.
            drawnSettings(!variant.policy && !variant.properties).map((settings) => ({
              ...settings,
              drawn: 'cluster' as const,
            })),
  });
}
