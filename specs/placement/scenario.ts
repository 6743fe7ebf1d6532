import { InputError, micros, type Scenario } from '../../src/index.ts';
import { openJobLog } from '../../src/node.ts';
import { defineVariant, type Variant } from '../variant.ts';
import { clusterSystem, refusePolicy, type Machines } from './system.ts';
import { parameters, type Parameters } from './parameters.ts';
import { invariants } from './properties/index.ts';
import { resultOf, type PlacementResult } from './results.ts';
import { loggedWorkload, scriptedWorkload, syntheticWorkload, type Workload } from './workload.ts';

function workloadOf(given: Parameters, seed: number): Workload {
  const { trace, processes } = given;
  if (trace !== undefined && processes) throw new InputError('give a trace or processes, not both');
  if (trace !== undefined) return loggedWorkload(given, openJobLog(trace), seed);
  return processes ? scriptedWorkload(given, processes) : syntheticWorkload(given, seed);
}

/** The timed scenario, with your own machines in place of the shipped ones. */
export function placementScenario(
  variant: Variant<Machines, never, typeof parameters> = {},
): Scenario<typeof parameters, PlacementResult> {
  refusePolicy(variant);
  return defineVariant(variant, {
    name: 'placement',
    description: 'Workstations that balance their load by initial placement or by migration (Kyrimis)',
    parameters,
    headline: ['meanResponseSeconds', 'stable', 'migrations', 'remoteStarts'],
    system(given, seed) {
      const workload = workloadOf(given, seed);
      // A host that is silent for a day longer than the timeline lasts will not be heard from again.
      const patienceMicros =
        given.timeline.reduce((last, { atMicros }) => Math.max(last, atMicros), 0) + micros('1d');
      return {
        ...clusterSystem({ ...given, patienceMicros }, workload, variant.machines),
        properties: given.invariants ? invariants : [],
        result: (simulation) => resultOf(simulation, workload, given.strategy),
      };
    },
  });
}
