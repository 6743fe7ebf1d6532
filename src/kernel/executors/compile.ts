import type { AnyStateMachine } from 'xstate';
import { Chart, type Executor, type RegionOrder } from './chart.ts';
import { fastExecutor } from './fast.ts';
import { referenceExecutor } from './reference.ts';

export type ExecutorName = 'fast' | 'reference';

export interface Compiled extends Readonly<Record<ExecutorName, Executor>> {
  readonly chart: Chart;
}

// A memo of facts about machines, which no run can observe: a campaign learns each plan only once.
const memos = {
  entry: new WeakMap<AnyStateMachine, Compiled>(),
  document: new WeakMap<AnyStateMachine, Compiled>(),
};

export function compile(machine: AnyStateMachine, order: RegionOrder = 'entry'): Compiled {
  const compiled = memos[order];
  let result = compiled.get(machine);
  if (!result) {
    const chart = new Chart(machine, order);
    result = { chart, reference: referenceExecutor(chart), fast: fastExecutor(chart) };
    compiled.set(machine, result);
  }
  return result;
}
