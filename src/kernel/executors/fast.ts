import type { EventObject, MachineContext } from 'xstate';
import { blame } from '../rules/blame.ts';
import { afterAction, afterGuard, judgeReturned, type Host, type Recipe } from './calls.ts';
import type { Chart, ChartState, EventKind, Executor, Local } from './chart.ts';
import type { Rulings } from './clauses.ts';
import { ask } from './driver.ts';
import { Resumption } from './lesson.ts';
import { NOTHING, outcomeOf, Plan, type Call, type Outcome } from './plan.ts';
import { MAX_OUTCOMES, Planner } from './planner.ts';
import { interpret } from './reference.ts';
import { refuseEndlessLoop, unheard } from './scope.ts';
import { Turn } from './turn.ts';

type Way = Plan<ChartState>;

function afterCall(
  call: Call,
  returned: unknown,
  context: MachineContext,
  event: EventObject,
  io: Host,
): void {
  afterAction(call, judgeReturned(call, returned, context, io), context, event, io);
}

function note(plan: Way, rulings: Rulings): void {
  for (const ruling of plan.rulings) rulings.add(ruling);
}

/** Runs the same actions, and recipes in place, along plans that XState drew up once. It knows no statechart rules. */
export function fastExecutor(chart: Chart): Executor {
  const planner = new Planner(chart);
  const learn = (place: ChartState, kind: EventKind, { outcomes }: Way, outcome: Outcome): Way =>
    planner.learn(place, kind.type, [...outcomes, outcome]);

  /** Leaves the rest of a macrostep to XState, and gives a plan that ends where that did. */
  const improvise = (place: ChartState, kind: EventKind, plan: Way, turn: Turn): Way => {
    const { id } = chart.source;
    const deed = `has more ways through one event than are planned, such as a loop of over ${MAX_OUTCOMES} guards or raises`;
    turn.io.breaches.report('unplanned', { name: id, kind: id }, () => deed);
    const driver = new Resumption(plan, kind.type, turn);
    const end: Local = { place, context: turn.context, taken: [] };
    interpret(chart, end, place, driver.event, turn, driver);
    return Object.assign(new Plan<ChartState>([]), { next: end.place, taken: end.taken });
  };

  const followAny = (place: ChartState, kind: EventKind, from: Way, turn: Turn): Way => {
    for (let plan = from; ;) {
      for (let call = plan.first; call !== undefined; call = call.next)
        turn.perform(call.deed, call.inner === undefined ? turn.event : call.inner(turn));
      const { test, fork } = plan;
      const event = plan.inner === undefined ? turn.event : plan.inner(turn);
      if (test !== undefined) {
        plan = ask(test, plan.guard, event, turn)
          ? (plan.yes ??= learn(place, kind, plan, true))
          : (plan.no ??= learn(place, kind, plan, false));
      } else if (fork !== undefined) {
        const known = turn.values.length;
        turn.snapshot = fork.snapshot;
        turn.changed = false;
        turn.perform(fork.deed, event);
        const outcome = outcomeOf(turn, known);
        let next =
          outcome === NOTHING ? (plan.no ??= learn(place, kind, plan, outcome)) : fork.branches.get(outcome);
        if (next === undefined) fork.branches.set(outcome, (next = learn(place, kind, plan, outcome)));
        plan = next;
      } else return plan.ending === 'unplanned' ? improvise(place, kind, plan, turn) : plan;
    }
  };

  /** Recipes and guards alone need no turn, which is worth a loop of their own. */
  const follow = (local: Local, kind: EventKind, event: EventObject, io: Host): Way => {
    const { place, context } = local;
    // Unwatched, only a returned object needs a look.
    const watched = io.watch !== undefined;
    let plan = (place.plans[kind.index] ??= planner.learn(place, kind.type, []));
    let call: Call | undefined;
    try {
      while (plan.simple) {
        for (call = plan.first; call !== undefined; call = call.next) {
          const returned = (call.run as Recipe)(context, event, io);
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
    if (!plan.simple) plan = followAny(place, kind, plan, new Turn(io, local, event, false));
    if (io.rulings !== undefined) note(plan, io.rulings);
    if (plan.next === undefined) throw unheard(event);
    local.place = plan.next;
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
