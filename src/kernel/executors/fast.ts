import type { Chart, Executor } from './chart.ts';
import { Planner } from './plan.ts';

/** Runs the same recipes in place, along plans that XState drew up once. It knows no statechart rules. */
export function fastExecutor(chart: Chart): Executor {
  const planner = new Planner(chart);
  return (local, kind, event, io) => {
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
    local.taken = plan.taken;
  };
}
