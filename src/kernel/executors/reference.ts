import type { AnyTransitionDefinition, MachineContext } from 'xstate';
import type { Chart, Executor } from './chart.ts';
import { macrostep } from './scope.ts';

/** The standard of truth: XState decides every transition, and each recipe runs under Immer. */
export function referenceExecutor(chart: Chart): Executor {
  return (local, _kind, event, io) => {
    const taken: AnyTransitionDefinition[] = [];
    if (!local.place.done) {
      const next = chart.during(io, () =>
        macrostep(chart.machine, local.place.snapshot, local.context, event, io, taken),
      );
      local.place = chart.intern(next);
      local.context = next.context as MachineContext;
    }
    local.taken = chart.namesOf(taken);
  };
}
