import type { EventObject } from 'xstate';
import type { Effects } from '../effects.ts';
import type { Chart, EventKind, Executor, Local } from './chart.ts';
import { Planner, type Plan } from './plan.ts';

/** Runs the same recipes in place, along plans that XState drew up once. It knows no statechart rules. */
export function fastExecutor(chart: Chart): Executor {
  const planner = new Planner(chart);
  const follow = (local: Local, kind: EventKind, event: EventObject, io: Effects): Plan => {
    const { place, context } = local;
    let plan = (place.plans[kind.index] ??= planner.learn(place, kind.type, []));
    for (;;) {
      const { recipes, test } = plan;
      for (let index = 0; index < recipes.length; index++) recipes[index]?.(context, event, io);
      if (test === undefined) break;
      plan = test(context, event)
        ? (plan.yes ??= planner.learn(place, kind.type, [...plan.outcomes, true]))
        : (plan.no ??= planner.learn(place, kind.type, [...plan.outcomes, false]));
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
