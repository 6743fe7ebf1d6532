import { defineScenario, InputError, micros, type Scenario } from '../../src/index.ts';
import { openJobLog } from '../../src/node.ts';
import { clusterSystem, type Overrides } from './cluster.ts';
import { parameters, type Parameters } from './parameters.ts';
import { invariants } from './properties.ts';
import { resultOf, type PlacementResult } from './results.ts';
import { loggedWorkload, scriptedWorkload, syntheticWorkload, type Workload } from './workload.ts';

function workloadOf(given: Parameters, seed: number): Workload {
  const { trace, processes } = given;
  if (trace !== undefined && processes) throw new InputError('give a trace or processes, not both');
  if (trace !== undefined) return loggedWorkload(given, openJobLog(trace), seed);
  return processes ? scriptedWorkload(given, processes) : syntheticWorkload(given, seed);
}

/** The timed scenario, with your own machines in place of the shipped ones. */
export function placementScenario(overrides: Overrides = {}): Scenario<typeof parameters, PlacementResult> {
  return defineScenario({
    name: 'placement',
    description: 'Workstations that balance their load by initial placement or by migration (Kyrimis)',
    parameters,
    system(given, seed) {
      const workload = workloadOf(given, seed);
      // A host that is silent for a day longer than the timeline lasts will not be heard from again.
      const patienceMicros =
        given.timeline.reduce((last, { atMicros }) => Math.max(last, atMicros), 0) + micros('1d');
      return {
        ...clusterSystem({ ...given, patienceMicros }, workload, overrides),
        properties: given.invariants ? invariants : [],
        result: ({ metrics }) => resultOf(metrics, workload, given.strategy),
      };
    },
  });
}

export const placement = placementScenario();
