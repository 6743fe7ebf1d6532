import type { EventObject } from 'xstate';
import { blame } from '../rules/blame.ts';
import { afterGuard, afterRecipe, judgeReturned, type Call, type Host } from './calls.ts';
import type { Chart, EventKind, Executor, Local, Plan } from './chart.ts';
import { Planner } from './plan.ts';

/** Runs the same recipes in place, along plans that XState drew up once. It knows no statechart rules. */
export function fastExecutor(chart: Chart): Executor {
  const planner = new Planner(chart);
  const follow = (local: Local, kind: EventKind, event: EventObject, io: Host): Plan => {
    const { place, context } = local;
    let plan = (place.plans[kind.index] ??= planner.learn(place, kind.type, []));
    const watched = io.watch !== undefined;
    let index = 0;
    try {
      for (;;) {
        const { calls, test } = plan;
        for (index = 0; index < calls.length; index++) {
          const call = calls[index] as Call;
          const returned = call.run(context, event, io);
          if (watched || typeof returned === 'object')
            afterRecipe(call, judgeReturned(call, returned, context, io), context, event, io);
        }
        if (test === undefined) break;
        const outcome = test(context, event);
        if (watched || typeof outcome === 'object') afterGuard(plan.part, outcome, io);
        plan = outcome
          ? (plan.yes ??= planner.learn(place, kind.type, [...plan.outcomes, true]))
          : (plan.no ??= planner.learn(place, kind.type, [...plan.outcomes, false]));
      }
    } catch (error) {
      throw blame(error, (plan.calls[index] ?? plan).part, io.self, context);
    }
    local.place = plan.next ?? place;
    return plan;
  };
  return (local, kind, event, io) => {
    let plan = follow(local, kind, event, io);
    local.taken = plan.taken;
    if (!plan.loops) return;
    const taken = (local.taken = plan.taken.slice());
    while (plan.loops) {
      // Given the start event in any other state, XState takes only eventless transitions.
      plan = follow(local, chart.start, event, io);
      for (const name of plan.taken) taken.push(name);
    }
  };
}
