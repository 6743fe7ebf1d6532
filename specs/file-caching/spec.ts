import fc from 'fast-check';
import { z } from 'zod';
import { strategies, type Strategy } from '../../actors/file-caching/strategies.ts';
import { duration, InputError, parsedText, type Property, type Scenario } from '../../src/index.ts';
import { defineVariant, thoroughRuns, type Variant } from '../variant.ts';
import { clusterSystem, type Machines } from './system.ts';
import {
  blocksAreRegisters,
  coverage,
  everyProcessEnds,
  invariants,
  referenceModel,
} from './properties/index.ts';
import { parameters } from './parameters.ts';
import { arbitraryScript, parseScript, scriptedWorkload, type ScriptedProcess } from './script.ts';
import { lingering, perishable, withDetour } from './detour.ts';
import { graphOf, range, topologies, type Edge, type Graph } from './topology.ts';

const mostMachines = 16;
const jitter = fc.constantFrom('0s', '0s', '100ms', '1s');
const anyStrategy = fc.oneof(
  { weight: 12, arbitrary: fc.constant('adaptive' as const) },
  { weight: 5, arbitrary: fc.constant('estimated' as const) },
  { weight: 3, arbitrary: fc.constantFrom('always', 'always', 'never') },
);

const specParameters = {
  topology: z.enum(topologies).default('line').describe('The network; m0 is the server'),
  edges: parameters.edges,
  machines: z
    .int()
    .min(2)
    .max(mostMachines)
    .optional()
    .describe('How many machines: 3, or as many as are named'),
  concurrency: z.int().min(1).max(8).default(1).describe('Processes that a machine runs at once'),
  processes: parsedText(parseScript, '"m1 cache r0; m2 w0"')
    .optional()
    .describe('Who does what, as "m1 f0 cache r0 w1; m2 ?0"; ? is a read or a write'),
  strategy: parameters.strategy,
  memory: z.number().min(1).default(1).describe('About how many accesses an estimated ratio remembers'),
  gap: duration()
    .refine(Number.isInteger, 'must be a whole number of microseconds')
    .optional()
    .describe("In generated runs, a fixed time between a machine's arrivals, in place of a random one"),
  hardware: z.boolean().default(true).describe('In generated runs, messages cross links and network queues'),
  jitter: duration().prefault('0s').describe('In generated runs, each message is delayed by up to this'),
  slow: z
    .enum(['none', ...perishable])
    .default('none')
    .describe('In generated runs, the type of message that takes far longer than all others'),
  alsoSlow: z
    .enum(['none', ...lingering])
    .default('none')
    .describe('In generated runs, a second type of message that is as slow'),
  model: z
    .boolean()
    .default(false)
    .describe('Judges every message against the reference model; generated runs turn it on'),
  coverage: z
    .boolean()
    .optional()
    .describe('Demands that the hard cases are reached: true unless processes or another strategy is given'),
};

/** The server writes, m1 opens the file twice, and every other machine once. */
function defaultScript(machines: number): ScriptedProcess[] {
  const others = range(machines - 2).map((index) => `m${index + 2} ?0`);
  return parseScript(['m0 w0', 'm1 cache ?0', 'm1', ...others].join('; '));
}

function machinesNamed(edges: readonly Edge[] = [], processes: readonly ScriptedProcess[] = []): number {
  return 1 + Math.max(0, ...edges.flat(), ...processes.map(({ machine }) => machine));
}

function reachesHardCases({ processes, strategy }: { processes?: unknown; strategy: string }): boolean {
  return !processes && strategy === 'adaptive';
}

function hardCases({ machines, path }: Graph): Property[] {
  const relayed = range(machines).some((machine) => path(machine, 0).length > 1);
  return [...coverage.anywhere, ...(relayed ? coverage.enRoute : [])];
}

/** The spec for `check`. Its processes decide for themselves whether to cache, so it covers every policy. */
export function fileCachingSpec(
  variant: Variant<Machines, Strategy, typeof specParameters> = {},
): Scenario<typeof specParameters> {
  return defineVariant(variant, {
    name: 'file-caching',
    description: 'A few processes that read and write cached files, with messages in any order',
    runs: thoroughRuns,
    parameters: specParameters,
    system(given) {
      const { processes } = given;
      const named = machinesNamed(given.edges, processes);
      const machines = given.machines ?? (given.edges ? machinesNamed(given.edges) : Math.max(3, named));
      if (named > Math.min(machines, mostMachines))
        throw new InputError(
          `m${named - 1} is named, but the last machine is m${Math.min(machines, mostMachines) - 1}`,
        );
      const graph = graphOf(given.topology, machines, given.edges);
      const script = processes ?? defaultScript(machines);
      const gapMicros = 100_000 + 2 * given.jitter;
      const cluster = {
        graph,
        files: 1 + Math.max(0, ...script.map(({ file }) => file)),
        blocks: 1 + Math.max(0, ...script.flatMap(({ accesses }) => accesses.map(({ block }) => block))),
        concurrency: given.concurrency,
        strategy: strategies[given.strategy],
        memory: given.memory,
        hardware: given.hardware,
        delayMicros: 20_000,
        diskMicros: 20_000,
        messageMicros: 1000,
        workload: (machine: number) =>
          scriptedWorkload(script, machine, (chance) => given.gap ?? chance.exponential(gapMicros)),
      };
      const slow = [given.slow, given.alsoSlow].filter((type) => type !== 'none');
      return {
        ...withDetour(clusterSystem(cluster, variant.machines), slow, 30 * gapMicros),
        properties: [
          ...invariants(cluster),
          ...(script.some(({ accesses }) => accesses.length > 0) ? [blocksAreRegisters] : []),
          ...(given.model
            ? referenceModel({ ...cluster, strategy: given.strategy, script, gapMicros: given.gap })
            : []),
          everyProcessEnds,
          ...((given.coverage ?? reachesHardCases(given)) ? hardCases(graph) : []),
        ],
        timeline: given.jitter > 0 ? [{ atMicros: 0, fault: { kind: 'reorder', micros: given.jitter } }] : [],
        explore: { unorderedCollections: true },
      };
    },
    generate(given, search) {
      const { machines, edges, processes } = given;
      const among = (usual: number): number => machines ?? (edges ? machinesNamed(edges) : usual);
      if (search) {
        const process = fc
          .tuple(
            fc.nat(among(3) - 1),
            fc.constantFrom('cache', 'flush'),
            fc.constantFrom('r0', 'w0', '?0', 'r0 r0', 'w0 r0'),
          )
          .map(([machine, decision, accesses]) => `m${machine} ${decision} ${accesses}`);
        return fc.record({
          topology: fc.constantFrom('line', 'full', 'ethernet-broadcast'),
          concurrency: fc.integer({ min: 1, max: 2 }),
          processes: fc.array(process, { minLength: 2, maxLength: 3 }).map((lines) => lines.join('; ')),
        });
      }
      return fc.record({
        // Shrinking heads for the first, and blocks meet the most caches on a line.
        topology: fc.constantFrom(
          'line',
          'line',
          'line',
          'ring',
          'full',
          'tree',
          'ethernet',
          'ethernet-broadcast',
          'ethernet-broadcast',
        ),
        jitter,
        slow: fc.constantFrom('none', ...perishable),
        alsoSlow: fc.oneof(fc.constant('none' as const), fc.constantFrom(...lingering)),
        gap: fc.constantFrom(undefined, undefined, undefined, '0s', '30ms', '500ms'),
        // Links and queues triple the steps of a run.
        hardware: fc.nat(7).map((draw) => draw === 7),
        concurrency: fc.integer({ min: 1, max: 4 }),
        // Only under the rule does a given script dictate its decisions.
        ...(!processes && { strategy: anyStrategy, memory: fc.constantFrom(1, 3, 50) }),
        model: fc.constant(true),
        processes: arbitraryScript(among(4)),
        coverage: fc.constant(reachesHardCases(given)),
      });
    },
  });
}
