import type { EventObject, MachineContext } from 'xstate';
import { blame } from '../rules/blame.ts';
import { afterAction, afterGuard, judgeReturned, type Call, type Host } from './calls.ts';
import type { Chart, ChartState, EventKind, Executor, Local, Plan } from './chart.ts';
import type { Rulings } from './clauses.ts';
import { Planner } from './plan.ts';
import { refuseEndlessLoop } from './scope.ts';

function afterCall(
  call: Call,
  returned: unknown,
  context: MachineContext,
  event: EventObject,
  io: Host,
): void {
  afterAction(call, judgeReturned(call, returned, context, io), context, event, io);
}

function note(plan: Plan, rulings: Rulings): void {
  for (const ruling of plan.rulings) rulings.add(ruling);
}

/** Runs the same recipes in place, along plans that XState drew up once. It knows no statechart rules. */
export function fastExecutor(chart: Chart): Executor {
  const planner = new Planner(chart);
  const learn = (place: ChartState, kind: EventKind, { outcomes }: Plan, outcome: boolean): Plan =>
    planner.learn(place, kind.type, [...outcomes, outcome]);
  const follow = (local: Local, kind: EventKind, event: EventObject, io: Host): Plan => {
    const { place, context } = local;
    // Unwatched, only a returned object needs a look.
    const watched = io.watch !== undefined;
    let plan = (place.plans[kind.index] ??= planner.learn(place, kind.type, []));
    let call: Call | undefined;
    try {
      for (;;) {
        for (call = plan.first; call !== undefined; call = call.next) {
          const returned = call.run(context, event, io);
          if (watched || typeof returned === 'object') afterCall(call, returned, context, event, io);
        }
        const { test } = plan;
        if (test === undefined) break;
        const outcome = test(context, event);
        if (watched || typeof outcome === 'object') afterGuard(plan.guard, outcome, io);
        plan = outcome
          ? (plan.yes ??= learn(place, kind, plan, true))
          : (plan.no ??= learn(place, kind, plan, false));
      }
    } catch (error) {
      throw blame(error, (call ?? plan.guard).name, io.self, context);
    }
    local.place = plan.next ?? place;
    if (io.rulings !== undefined) note(plan, io.rulings);
    return plan;
  };
  return (local, kind, event, io) => {
    let plan = follow(local, kind, event, io);
    local.taken = plan.taken;
    if (!plan.loops) return;
    const taken = io.isTraced ? (local.taken = plan.taken.slice()) : undefined;
    while (plan.loops) {
      // Given the start event in any other state, XState takes only eventless transitions.
      plan = follow(local, chart.start, event, io);
      taken?.push(...plan.taken);
      if (taken && io.isBounded) refuseEndlessLoop(taken);
    }
  };
}
