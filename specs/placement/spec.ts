import type { AnyStateMachine } from 'xstate';
import { z } from 'zod';
import { bal } from '../../actors/placement/bal.ts';
import { lsh } from '../../actors/placement/lsh.ts';
import { shell } from '../../actors/placement/shell.ts';
import { fileServerAddress } from '../../actors/placement/site.ts';
import type { Arrival } from '../../actors/placement/users.ts';
import { duration, micros, type Property, type Scenario, type TimedFault } from '../../src/index.ts';
import { span } from '../fields.ts';
import { defineVariant, thoroughRuns, type Variant } from '../variant.ts';
import { generatedSettings, searchableSettings } from './draws.ts';
import { clusterSystem, refusePolicy, type Machines } from './system.ts';
import { parameters, script, strategies } from './parameters.ts';
import {
  allFinish,
  auditedInvariants,
  coverage,
  invariants,
  withAudits,
  type Decider,
} from './properties/index.ts';
import { scriptedWorkload } from './workload.ts';

const specParameters = {
  strategy: z.enum(strategies).default('both').describe('As in the scenario, but high load is any above 2'),
  machines: z.int().min(1).max(16).default(3).describe('How many workstations'),
  processes: script
    .prefault('m0 30s; m0 20s at 1s pipe')
    .describe('The processes, as "m0 30s; m0 5s at 2s pipe"'),
  hog: span.prefault('16s').describe('CPU time on one machine after which bal may move a process'),
  checkpointEvery: parameters.checkpointEvery,
  loadTables: parameters.loadTables,
  loadWindow: duration()
    .prefault('0')
    .describe('As in the scenario. A search has no time to average over, and needs 0'),
  faults: z
    .int()
    .min(0)
    .max(10)
    .default(1)
    .describe('How many faults: crashes of a workstation or the file server, and with lossy, partitions'),
  lossy: z.boolean().default(false).describe('Lets the network lose and duplicate messages'),
  jitter: span
    .optional()
    .describe("With lossy, the first minute's messages go twice, and each copy is delayed by up to this"),
  timeline: parameters.timeline,
  auditFrom: span
    .optional()
    .describe('Judges what the daemons decide too, and from this time on looks for what is overdue'),
};
type Shape = z.ZodObject<typeof specParameters>;
export type SpecSettings = Partial<z.input<Shape>>;
export type Given = z.output<Shape>;

/** Short periods keep generated runs short. */
const fixed = z.object(parameters).parse({ balancePeriod: '10s', broadcastPeriod: '5s', highLoad: 2 });

/** The cases that these settings make possible, and that a check must therefore reach. */
function casesOf({ strategy, machines, processes, hog, faults }: Given): Property[] {
  const outlasts = (one: Arrival, other: Arrival): boolean =>
    one.atMicros + one.demandMicros > other.atMicros;
  const meet = (one: Arrival, other: Arrival): boolean =>
    other !== one && other.host === one.host && outlasts(one, other) && outlasts(other, one);
  const crowded = processes.filter((one) => machines > 1 && processes.some((other) => meet(one, other)));
  const places = (strategy === 'initial' || strategy === 'both') && crowded.length > 0;
  const migrates =
    (strategy === 'migration' || strategy === 'both') &&
    crowded.some(({ demandMicros, tie }) => !tie && demandMicros > hog);
  return [
    ...(places ? coverage.initial : []),
    ...(migrates ? coverage.migration : []),
    ...(migrates && faults > 0 ? coverage.crashDuringMigration : []),
  ];
}

/**
 * The checker seldom keeps a copy of a message for a whole round of dumping and restarting. When this spell ends,
 * its last slow copies meet rounds that are quick again.
 */
function weatherOf({ lossy, jitter }: Given): TimedFault[] {
  if (!lossy || jitter === undefined) return [];
  const from = (atMicros: number, delayMicros: number, probability: number): TimedFault[] => [
    { atMicros, fault: { kind: 'reorder', micros: delayMicros } },
    { atMicros, fault: { kind: 'duplication', probability } },
  ];
  return [...from(0, jitter, 1), ...from(micros('1m'), 0, 0)];
}

/** The decisions are guards, so a variant that replaces one has a policy of its own. */
function ownRulesOf(machines: Machines = {}): Decider[] {
  const replaces = (own: AnyStateMachine | undefined, shipped: AnyStateMachine, guard: string): boolean =>
    own !== undefined && own.implementations.guards[guard] !== shipped.implementations.guards[guard];
  return [
    ...(replaces(machines.lsh, lsh, 'isWorthSending') ? ['lsh' as const] : []),
    ...(replaces(machines.bal, bal, 'isWorthMoving') ? ['bal' as const] : []),
    ...(replaces(machines.shell, shell, 'isWorthMoving') ? ['shell' as const] : []),
  ];
}

/** The spec for `check`, with your own machines in place of the shipped ones. */
export function placementSpec(
  variant: Variant<Machines, never, typeof specParameters> = {},
): Scenario<typeof specParameters> {
  refusePolicy(variant);
  return defineVariant(variant, {
    name: 'placement',
    description: 'A few processes that are placed, migrated and checkpointed while machines crash',
    runs: thoroughRuns,
    parameters: specParameters,
    system(chosen) {
      const { faults, lossy, processes, auditFrom } = chosen;
      const timeline = [...weatherOf(chosen), ...chosen.timeline];
      const given = { ...fixed, ...chosen, timeline, patienceMicros: Infinity };
      const workload = scriptedWorkload(given, processes);
      const system = clusterSystem(given, workload, variant.machines);
      const judged =
        auditFrom === undefined
          ? invariants
          : auditedInvariants({ ...given, ownRules: ownRulesOf(variant.machines) });
      return {
        ...(auditFrom === undefined ? system : withAudits(system, auditFrom)),
        network: { ...system.network, lossy, duplicating: lossy },
        properties: [...judged, allFinish(processes.length), ...casesOf(chosen)],
        explore: {
          faults: faults === 0 ? [] : lossy ? ['crash', 'restart', 'partition'] : ['crash', 'restart'],
          maxFaults: faults,
          hosts: [...workload.hosts, fileServerAddress],
        },
      };
    },
    generate: (given, search) => (search ? searchableSettings : generatedSettings)(given),
  });
}
