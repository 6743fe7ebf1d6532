import {
  assign,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  type AnyTransitionDefinition,
  type EventObject,
  type MachineContext,
} from 'xstate';
import type { Recipe, RecipeGuard } from '../recipes.ts';
import type { Part } from '../rules/delivery-watch.ts';
import { actionName, guardName, type Call } from './calls.ts';
import type { Chart, ChartState, Plan, Test } from './chart.ts';
import { isResumable } from './plannable.ts';
import { macrostep, type ScopeEffects } from './scope.ts';

interface Lesson {
  readonly plan: Plan;
  readonly event: EventObject;
  asked: number;
}

/** Learns plans by running the machine with actions and guards that only take notes. */
export class Planner {
  private readonly chart: Chart;
  private readonly probe: AnyStateMachine['implementations'];
  private readonly resumable: boolean;
  private readonly midways = new Map<string, ChartState>();
  private lesson: Lesson = { plan: emptyPlan([]), event: { type: '' }, asked: 0 };

  constructor(chart: Chart) {
    this.chart = chart;
    this.resumable = isResumable(chart.source);
    const { actions, guards } = chart.source.implementations as Record<'actions' | 'guards', object>;
    const probeAction = (action: { recipe?: Recipe }, name: string): unknown => {
      const { recipe } = action;
      if (!recipe) return action;
      return assign(({ event }) => {
        const run: Recipe = this.isOuter(event) ? recipe : (context, _, io) => recipe(context, event, io);
        append(this.lesson.plan, run, actionName(name), recipe);
        return {};
      });
    };
    const probeGuard = (
      guard: RecipeGuard<MachineContext, EventObject> & { test?: Test },
      name: string,
    ): unknown => {
      if (typeof guard !== 'function' || 'check' in guard) return guard;
      const test: Test = guard.test ?? ((context, event) => guard({ context, event }));
      const part: Part = {
        name: guardName(name),
        role: guard.test ? 'test' : 'guard',
        source: guard.test ?? guard,
      };
      return ({ event }: { event: EventObject }) =>
        this.answer(this.isOuter(event) ? test : (context) => test(context, event), part);
    };
    this.probe = {
      ...chart.machine.implementations,
      actions: mapValues(actions, probeAction),
      guards: mapValues(guards, probeGuard),
    };
  }

  learn(from: ChartState, type: string, outcomes: readonly boolean[]): Plan {
    const plan = emptyPlan(outcomes);
    if (from.done) return { ...plan, next: from };
    this.lesson = { plan, event: { type }, asked: 0 };
    const later = (run: Recipe): void => append(plan, run, actionName());
    const io: ScopeEffects = {
      self: '',
      send: (to, event) => later((_c, _e, real) => real.send(to, event)),
      after: (delay, event, options) => later((_c, _e, real) => real.after(delay, event, options)),
      cancel: (name) => later((_c, _e, real) => real.cancel(name)),
      note: (note) => later((_c, _e, real) => real.note(note)),
      ...(this.resumable && { reached: this.loopCutter(plan) }),
    };
    const taken: AnyTransitionDefinition[] = [];
    const rulings = new Set<string>();
    // `provide` would build new state nodes, and snapshots point at this machine's.
    const { machine } = this.chart;
    const { implementations } = machine;
    machine.implementations = this.probe;
    try {
      plan.next = this.chart.intern(
        this.chart.clauses.noting(rulings, () =>
          macrostep(machine, from.snapshot, {}, this.lesson.event, io, taken),
        ),
      );
    } catch (error) {
      if (!plan.test && !plan.loops) throw error;
    } finally {
      machine.implementations = implementations;
    }
    if (plan.test) return plan;
    plan.taken = this.chart.namesOf(taken);
    plan.rulings = [...rulings];
    return plan;
  }

  /** Ends a plan where a state recurs. Otherwise each way through a loop would need plans of its own. */
  private loopCutter(plan: Plan): (snapshot: AnyMachineSnapshot) => void {
    const visited = new Set<ChartState>();
    let last: AnyMachineSnapshot | undefined;
    return (snapshot) => {
      // XState itself stops after a microstep that changes nothing.
      if (snapshot === last) return;
      last = snapshot;
      const state = this.midway(snapshot);
      if (!visited.has(state)) return void visited.add(state);
      plan.next = state;
      plan.loops = true;
      throw new Error('the rest is planned from this state');
    };
  }

  /**
   * A state within a macrostep, which needs plans of its own: there the start event stands for no event.
   * It keeps XState's order of regions, whichever the chart's own states have.
   */
  private midway(snapshot: AnyMachineSnapshot): ChartState {
    const state = this.chart.intern(snapshot);
    const key = JSON.stringify([state.index, snapshot._nodes.map(({ id }) => id)]);
    const midway = this.midways.get(key) ?? { ...state, snapshot, plans: [] };
    this.midways.set(key, midway);
    return midway;
  }

  /** Whether this is the event from outside, rather than one that the machine raised. */
  private isOuter(event: EventObject): boolean {
    return event === this.lesson.event || event.type === this.chart.start.type;
  }

  private answer(test: Test, guard: Part): boolean {
    const { plan } = this.lesson;
    const known = plan.outcomes[this.lesson.asked++];
    if (known === undefined) {
      plan.test = test;
      plan.guard = guard;
      throw new Error('the outcome is not known yet');
    }
    // The plans that lead to this one have run these already.
    plan.first = undefined;
    return known;
  }
}

function append(plan: Plan, run: Recipe, name: string, source?: Recipe): void {
  const call: Call = { run, next: undefined, name, role: 'recipe', source };
  let last = plan.first;
  while (last?.next) last = last.next;
  if (last) last.next = call;
  else plan.first = call;
}

function emptyPlan(outcomes: readonly boolean[]): Plan {
  return {
    outcomes,
    first: undefined,
    test: undefined,
    guard: { name: guardName(), role: 'test', source: undefined },
    yes: undefined,
    no: undefined,
    next: undefined,
    loops: false,
    taken: [],
    rulings: [],
  };
}

function mapValues<T>(object: object, change: (value: T, key: string) => unknown): Record<string, never> {
  return Object.fromEntries(
    Object.entries(object).map(([key, value]) => [key, change(value as T, key) as never]),
  );
}
