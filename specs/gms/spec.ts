import fc from 'fast-check';
import { z } from 'zod';
import { initiator } from '../../actors/gms/initiator.ts';
import type { PlacementPolicy } from '../../actors/gms/policy.ts';
import { diskOf, fileServerAddress } from '../../actors/gms/addresses.ts';
import type { Settings, Tuning } from '../../actors/gms/settings.ts';
import { hardwareProfiles } from '../../actors/hardware/index.ts';
import {
  duration,
  parsedText,
  type Property,
  type Scenario,
  type TimedFault,
  type World,
} from '../../src/index.ts';
import { defineVariant, type Variant } from '../variant.ts';
import { gmsCluster, nodeName } from './system.ts';
import { withErraticLinks } from './erratic.ts';
import { drawnSettings, searchableClusters } from './generators.ts';
import { cases, electionCases } from './properties/coverage.ts';
import { propertiesOf } from './properties/index.ts';
import { workloadsEnd } from './properties/recovery.ts';
import { policyChoice, type PolicyFields } from './policies.ts';
import { withMachines, type MachinesByNode } from './scenario.ts';
import { script } from './script.ts';

const smallNode = z.strictObject({
  frames: z.int().min(1).max(256),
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
  epochPages: z.int().min(1).nullable().default(2).describe('M, or null to have it adapt'),
  hardware: z
    .enum(['untimed', 'erratic', 'alpha-atm'])
    .default('untimed')
    .describe("Messages take a fixed time, come late now and then, or pass the paper's CPUs and links"),
  hasty: z.boolean().default(false).describe('Time-outs, probes and epochs as short as a few page faults'),
  sampled: z.boolean().default(false).describe('Ages are known only to 10 ms, and hits are made in runs'),
  gap: duration()
    .prefault('0us')
    .describe('Paces the scripts, with this time from one reference to the next'),
  serverFrames: z.int().min(0).max(64).optional().describe("Frames in the NFS server's cache"),
  outage: duration().optional().describe('The NFS server crashes at this time, and is back 20 ms later'),
  warmupReferences: z.int().min(0).default(0).describe("How many of each node's references go uncounted"),
  pause: duration().optional().describe('Without faults: the jobs pause at this time, for 25 ms'),
  spells: z
    .enum(['loss', 'duplication'])
    .optional()
    .describe(
      'With lossy: every 60 ms of the first 360, a spell in which this befalls a third of the messages',
    ),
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

function tuningOf({ epochPages, hasty, sampled }: z.output<z.ZodObject<Fields>>): Partial<Tuning> {
  return {
    referenceMicros: 1000,
    minEpochMicros: 50e3,
    maxEpochMicros: 1e6,
    epochMicros: 1e6,
    ...(hasty && {
      timeoutMicros: 4e3,
      probeMicros: 12e3,
      minEpochMicros: 10e3,
      maxEpochMicros: 60e3,
      epochMicros: 30e3,
    }),
    ...(sampled && { sampleMicros: 10e3, referenceMicros: 300 }),
    // The shares of a real cluster would make every M of a tiny one 1.
    ...(epochPages === null
      ? { minEpochShare: 1 / 4, maxEpochShare: 3 / 4, minIdleShare: 1 / 5, idleAgeMicros: 20e3 }
      : { epochPages }),
  };
}

/** The checker's own faults mostly come early in a run. These meet a workload that is well under way. */
function timelineOf(
  { outage, pause, spells, lossy }: z.output<z.ZodObject<Fields>>,
  hosts: readonly string[],
  { hasFiles, hasMasters }: Pick<Settings, 'hasFiles' | 'hasMasters'>,
): TimedFault[] {
  const timeline: TimedFault[] = [];
  if (hasFiles && outage !== undefined) {
    timeline.push({ atMicros: outage, fault: { kind: 'crash', host: fileServerAddress } });
    timeline.push({ atMicros: outage + 20e3, fault: { kind: 'restart', host: fileServerAddress } });
  }
  // A node that is down would miss the end of its pause.
  if (pause !== undefined && !hasMasters) {
    for (const to of hosts) {
      timeline.push({ atMicros: pause, fault: { kind: 'send', to, event: { type: 'idle' } } });
      timeline.push({ atMicros: pause + 25e3, fault: { kind: 'send', to, event: { type: 'busy' } } });
    }
  }
  for (let atMicros = 10e3; lossy && spells && atMicros < 360e3; atMicros += 60e3) {
    timeline.push({ atMicros, fault: { kind: spells, probability: 1 / 3 } });
    timeline.push({
      atMicros: atMicros + (spells === 'loss' ? 10e3 : 50e3),
      fault: { kind: spells, probability: 0 },
    });
  }
  return timeline;
}

/** The Global Memory Service in small, with its properties, around a policy or machines of your own. */
export function gmsSpec(variant: Variant<MachinesByNode, PlacementPolicy, Fields> = {}): Scenario<Fields> {
  const policies = policyChoice(variant.policy);
  return defineVariant(variant, {
    name: 'gms',
    description: 'The Global Memory Service under reordering, crashes and joins',
    parameters: { ...policies.parameters, ...fields },
    system(parameters) {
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
      const cluster = hardware === 'erratic' ? withErraticLinks(plain) : plain;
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
        timeline: timelineOf(parameters, hosts, { hasFiles: shared, hasMasters: masters }),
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
