import fc from 'fast-check';
import { z } from 'zod';
import { strategies, type Strategy } from '../../actors/file-caching/strategies.ts';
import { duration, InputError, parsedText, type Property, type Scenario } from '../../src/index.ts';
import { defineVariant, type Variant } from '../variant.ts';
import { clusterSystem, type Machines } from './system.ts';
import { blocksAreRegisters, coverage, everyProcessEnds, invariants } from './properties.ts';
import { parameters } from './parameters.ts';
import { arbitraryScript, parseScript, scriptedWorkload, type ScriptedProcess } from './script.ts';
import { perishable, withDetour } from './detour.ts';
import { graphOf, range, topologies, type Edge, type Graph } from './topology.ts';

const mostMachines = 16;
const jitter = fc.constantFrom('0s', '0s', '100ms', '1s');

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
  jitter: duration().prefault('0s').describe('In generated runs, each message is delayed by up to this'),
  slow: z
    .enum(['none', ...perishable])
    .default('none')
    .describe('In generated runs, the type of message that takes far longer than all others'),
  coverage: z
    .boolean()
    .optional()
    .describe('Demands that the hard cases are reached: true unless processes is given'),
};

/** The server writes, m1 opens the file twice, and every other machine once. */
function defaultScript(machines: number): ScriptedProcess[] {
  const others = range(machines - 2).map((index) => `m${index + 2} ?0`);
  return parseScript(['m0 w0', 'm1 cache ?0', 'm1', ...others].join('; '));
}

function machinesNamed(edges: readonly Edge[] = [], processes: readonly ScriptedProcess[] = []): number {
  return 1 + Math.max(0, ...edges.flat(), ...processes.map(({ machine }) => machine));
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
        strategy: strategies.adaptive,
        memory: 1,
        delayMicros: 20_000,
        diskMicros: 20_000,
        messageMicros: 1000,
        workload: (machine: number) => scriptedWorkload(script, machine, gapMicros),
      };
      const system = clusterSystem(cluster, variant.machines);
      return {
        ...(given.slow === 'none' ? system : withDetour(system, given.slow, 30 * gapMicros)),
        properties: [
          ...invariants,
          ...(script.some(({ accesses }) => accesses.length > 0) ? [blocksAreRegisters] : []),
          everyProcessEnds,
          ...((given.coverage ?? !processes) ? hardCases(graph) : []),
        ],
        timeline: given.jitter > 0 ? [{ atMicros: 0, fault: { kind: 'reorder', micros: given.jitter } }] : [],
        explore: { unorderedCollections: true },
      };
    },
    generate({ machines, edges, processes }, search) {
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
        ),
        jitter,
        slow: fc.constantFrom('none', ...perishable),
        concurrency: fc.integer({ min: 1, max: 4 }),
        processes: arbitraryScript(among(4)),
        coverage: fc.constant(!processes),
      });
    },
  });
}
