import fc from 'fast-check';
import { z } from 'zod';
import { ties } from '../../actors/placement/process.ts';
import { fileServerAddress } from '../../actors/placement/site.ts';
import type { Arrival } from '../../actors/placement/users.ts';
import { type Property, type Scenario } from '../../src/index.ts';
import { span } from '../fields.ts';
import { defineVariant, type Variant } from '../variant.ts';
import { clusterSystem, refusePolicy, type Machines } from './system.ts';
import { parameters, script, strategies } from './parameters.ts';
import { allFinish, coverage, invariants } from './properties.ts';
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
  faults: z
    .int()
    .min(0)
    .max(10)
    .default(1)
    .describe('How many faults: crashes of a workstation or the file server, and with lossy, partitions'),
  lossy: z.boolean().default(false).describe('Lets the network lose and duplicate messages'),
  timeline: parameters.timeline,
};
type Shape = z.ZodObject<typeof specParameters>;

/** A search has no time, so the load cannot be an average over it. Short periods keep generated runs short. */
const fixed = z
  .object(parameters)
  .parse({ loadWindow: '0', balancePeriod: '10s', broadcastPeriod: '5s', highLoad: 2 });

/** The cases that these settings make possible, and that a check must therefore reach. */
function casesOf({ strategy, machines, processes, hog, faults }: z.output<Shape>): Property[] {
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

function arbitrarySettings({ machines }: z.output<Shape>): fc.Arbitrary<z.input<Shape>> {
  const machine = (among: number): fc.Arbitrary<string> =>
    fc.nat(Math.min(machines, among) - 1).map((index) => `m${index}`);
  const [host, pid, seconds] = [
    machine(machines),
    fc.integer({ min: 1, max: 5 }),
    fc.integer({ min: 1, max: 60 }),
  ];
  const process = fc
    .tuple(machine(2), seconds, fc.nat(20), fc.option(fc.constantFrom(...ties), { freq: 2, nil: '' }))
    .map(([home, demand, at, tie]) => `${home} ${demand}s at ${at}s ${tie}`.trim());
  const command = fc.oneof(
    host.map((typedOn) => `dehog ${typedOn}`),
    fc
      .tuple(fc.constantFrom('move', 'checkpoint'), host, pid)
      .map(([verb, typedOn, id]) => `${verb} ${typedOn} pid=${id}`),
    fc
      .tuple(host, pid, host, host)
      .map(([typedOn, id, from, to]) => `migrate ${typedOn} pid=${id} from=${from} to=${to}`),
  );
  return fc.record(
    {
      strategy: fc.constantFrom(...strategies),
      processes: fc.array(process, { minLength: 1, maxLength: 5 }).map((lines) => lines.join('; ')),
      checkpointEvery: fc.constantFrom('10s', '25s'),
      loadTables: fc.constantFrom('own' as const, 'shared' as const),
      faults: fc.integer({ min: 1, max: 4 }),
      lossy: fc.boolean(),
      timeline: fc.array(fc.record({ at: seconds.map((at) => `${at}s`), do: command }), { maxLength: 4 }),
    },
    {
      requiredKeys: ['strategy', 'processes', 'loadTables', 'faults', 'lossy', 'timeline'],
      noNullPrototype: true,
    },
  );
}

/** A search plays no timeline, and each process, machine or fault more multiplies its states. */
function searchableSettings({ machines, processes }: z.output<Shape>): fc.Arbitrary<Partial<z.input<Shape>>> {
  const process = fc
    .tuple(
      fc.constantFrom(0, 0, 0, Math.min(1, machines - 1)),
      fc.constantFrom(5, 30, 30),
      fc.option(fc.constantFrom(...ties), { freq: 2, nil: '' }),
    )
    .map(([home, demand, tie]) => `m${home} ${demand}s ${tie}`.trim());
  return fc.record({
    strategy: fc.constantFrom(...strategies),
    machines: fc.constant(Math.max(2, ...processes.map(({ host }) => Number(host.slice(1)) + 1))),
    processes: fc.array(process, { minLength: 2, maxLength: 3 }).map((lines) => lines.join('; ')),
    loadTables: fc.constantFrom('own' as const, 'shared' as const),
    faults: fc.nat(1),
  });
}

/** The spec for `check`, with your own machines in place of the shipped ones. */
export function placementSpec(
  variant: Variant<Machines, never, typeof specParameters> = {},
): Scenario<typeof specParameters> {
  refusePolicy(variant);
  return defineVariant(variant, {
    name: 'placement',
    description: 'A few processes that are placed, migrated and checkpointed while machines crash',
    parameters: specParameters,
    system(chosen) {
      const { faults, lossy, processes } = chosen;
      const given = { ...fixed, ...chosen, patienceMicros: Infinity };
      const workload = scriptedWorkload(given, processes);
      const system = clusterSystem(given, workload, variant.machines);
      return {
        ...system,
        network: { ...system.network, lossy, duplicating: lossy },
        properties: [...invariants, allFinish, ...casesOf(chosen)],
        explore: {
          faults: faults === 0 ? [] : lossy ? ['crash', 'restart', 'partition'] : ['crash', 'restart'],
          maxFaults: faults,
          hosts: [...workload.hosts, fileServerAddress],
        },
      };
    },
    generate: (given, search) => (search ? searchableSettings : arbitrarySettings)(given),
  });
}
