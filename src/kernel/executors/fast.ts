import type { EventObject, MachineContext } from 'xstate';
import { blame } from '../rules/blame.ts';
import { afterGuard, afterAction, judgeReturned, type Call, type Host } from './calls.ts';
import type { Chart, EventKind, Executor, Local, Plan } from './chart.ts';
import { Planner } from './plan.ts';

/** Runs a plan's recipes, and gives the outcome of its guard. Only a returned object needs a look. */
function run(plan: Plan, context: MachineContext, event: EventObject, io: Host): unknown {
  const { calls } = plan;
  let index = 0;
  try {
    for (; index < calls.length; index++) {
      const returned = (calls[index] as Call).run(context, event, io);
      if (typeof returned === 'object') afterCall(calls[index] as Call, returned, context, event, io);
    }
    const outcome = plan.test?.(context, event);
    if (typeof outcome === 'object') afterGuard(plan.guard, outcome, io);
    return outcome;
  } catch (error) {
    throw blame(error, (calls[index] ?? plan.guard).name, io.self, context);
  }
}

/** Apart from `run`, or V8 would weigh that down with code that it seldom needs. */
function runWatched(plan: Plan, context: MachineContext, event: EventObject, io: Host): unknown {
  let { name } = plan.guard;
  try {
    for (const call of plan.calls) {
      name = call.name;
      afterCall(call, call.run(context, event, io), context, event, io);
    }
    name = plan.guard.name;
    if (!plan.test) return undefined;
    const outcome = plan.test(context, event);
    afterGuard(plan.guard, outcome, io);
    return outcome;
  } catch (error) {
    throw blame(error, name, io.self, context);
  }
}

function afterCall(
  call: Call,
  returned: unknown,
  context: MachineContext,
  event: EventObject,
  io: Host,
): void {
  afterAction(call, judgeReturned(call, returned, context, io), context, event, io);
}

/** Runs the same recipes in place, along plans that XState drew up once. It knows no statechart rules. */
export function fastExecutor(chart: Chart): Executor {
  const planner = new Planner(chart);
  const follow = (local: Local, kind: EventKind, event: EventObject, io: Host): Plan => {
    const { place, context } = local;
    let plan = (place.plans[kind.index] ??= planner.learn(place, kind.type, []));
    for (;;) {
      const outcome = io.watch ? runWatched(plan, context, event, io) : run(plan, context, event, io);
      if (plan.test === undefined) break;
      plan = outcome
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
