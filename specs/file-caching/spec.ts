import fc from 'fast-check';
import { z } from 'zod';
import { strategies } from '../../actors/file-caching/strategies.ts';
import { defineScenario, InputError, parsedText, type Scenario } from '../../src/index.ts';
import { clusterSystem, type Overrides } from './cluster.ts';
import { coverage, everyProcessEnds, invariants } from './properties.ts';
import { parameters } from './scenario.ts';
import { arbitraryScript, parseScript, scriptedWorkload } from './script.ts';
import { graphOf } from './topology.ts';

const defaultScript = 'm0 w0; m1 ?0; m1 ?0; m2 ?0';

const specParameters = {
  topology: parameters.topology.unwrap().default('line').describe('The network; m0 is the server'),
  edges: parameters.edges,
  machines: z.int().min(1).max(16).default(3).describe('How many machines, the server included'),
  concurrency: z.int().min(1).max(8).default(1).describe('Processes that a machine runs at once'),
  processes: parsedText(parseScript, '"m1 cache r0; m2 w0"')
    .prefault(defaultScript)
    .describe(
      'Who does what, as "m1 f0 cache r0 w1; m2 ?0"; without cache or flush, or with ?, it may be either',
    ),
};

export function fileCachingSpec(overrides: Overrides = {}): Scenario<typeof specParameters> {
  return defineScenario({
    name: 'file-caching',
    description: 'A few processes that read and write cached files, with messages in any order',
    parameters: specParameters,
    system({ topology, edges, machines, concurrency, processes }) {
      const absent = processes.find(({ machine }) => machine >= machines);
      if (absent)
        throw new InputError(
          `processes: m${absent.machine} needs machines to be at least ${absent.machine + 1}`,
        );
      const cluster = {
        graph: graphOf(topology, machines, edges),
        files: 1 + Math.max(0, ...processes.map(({ file }) => file)),
        blocks: 1 + Math.max(0, ...processes.flatMap(({ accesses }) => accesses.map(({ block }) => block))),
        concurrency,
        strategy: strategies.adaptive,
        memory: 1,
        delayMicros: 20_000,
        diskMicros: 20_000,
        messageMicros: 1000,
        workload: (machine: number) => scriptedWorkload(processes, machine, 100_000),
      };
      return {
        ...clusterSystem(cluster, overrides),
        properties: [...invariants, everyProcessEnds, ...coverage.anywhere, ...coverage.enRoute],
        explore: { unorderedCollections: true },
      };
    },
    generate: ({ machines }) => fc.record({ processes: arbitraryScript(machines) }),
  });
}
