import type { AnyTransitionDefinition, EventObject } from 'xstate';
import type { Chart, ChartState, Executor, Local } from './chart.ts';
import { Direct, type Driver } from './driver.ts';
import { macrostep, unheard } from './scope.ts';
import { Turn } from './turn.ts';

/** Has XState take a whole macrostep from `from`, in which the driver works on the turn. */
export function interpret(
  chart: Chart,
  local: Local,
  from: ChartState,
  event: EventObject,
  turn: Turn,
  driver: Driver,
): void {
  const taken: AnyTransitionDefinition[] = [];
  const { isBounded, rulings } = turn.io;
  const next = chart.drive(driver, rulings, () =>
    macrostep(chart.machine, from.snapshot, event, { taken, isBounded }),
  );
  if (next.status === 'error') throw unheard(turn.event);
  local.place = chart.intern(next);
  local.taken = chart.namesOf(taken);
}

/** The standard of truth: XState decides every transition, and each recipe runs under Immer. */
export function referenceExecutor(chart: Chart): Executor {
  return (local, _kind, event, io) => {
    local.taken = [];
    if (local.place.done) return;
    const turn = new Turn(io, local, event, true);
    interpret(chart, local, local.place, event, turn, new Direct(turn));
  };
}
