import {
  assign,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  type AnyTransitionDefinition,
  type EventObject,
  type MachineContext,
} from 'xstate';
import type { Recipe, RecipeGuard } from '../recipes.ts';
import type { Chart, ChartState } from './chart.ts';
import { isResumable } from './plannable.ts';
import { macrostep, type ScopeEffects } from './scope.ts';

type Test = (context: MachineContext, event: EventObject) => boolean;

/** What XState does up to the next guard whose outcome is open, or else to the end of the macrostep. */
export interface Plan {
  readonly outcomes: readonly boolean[];
  recipes: Recipe[];
  test: Test | undefined;
  yes: Plan | undefined;
  no: Plan | undefined;
  next: ChartState | undefined;
  /** The macrostep has come round to `next` again, and goes on with that state's plan for the start event. */
  loops: boolean;
  taken: readonly string[];
}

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
    this.resumable = isResumable(chart.machine);
    const { actions, guards } = chart.machine.implementations as Record<'actions' | 'guards', object>;
    const probeAction = (action: { recipe?: Recipe }): unknown => {
      const { recipe } = action;
      if (!recipe) return action;
      return assign(({ event }) => {
        this.lesson.plan.recipes.push(
          this.isOuter(event) ? recipe : (context, _, io) => recipe(context, event, io),
        );
        return {};
      });
    };
    const probeGuard = (guard: RecipeGuard<MachineContext, EventObject> & { test?: Test }): unknown => {
      if ('check' in guard) return guard;
      const test: Test = guard.test ?? ((context, event) => guard({ context, event }));
      return ({ event }: { event: EventObject }) =>
        this.answer(this.isOuter(event) ? test : (context) => test(context, event));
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
    const later = (recipe: Recipe): void => void plan.recipes.push(recipe);
    const io: ScopeEffects = {
      self: '',
      send: (to, event) => later((_c, _e, real) => real.send(to, event)),
      after: (delay, event, options) => later((_c, _e, real) => real.after(delay, event, options)),
      cancel: (name) => later((_c, _e, real) => real.cancel(name)),
      note: (note) => later((_c, _e, real) => real.note(note)),
      ...(this.resumable && { reached: this.loopCutter(plan) }),
    };
    const taken: AnyTransitionDefinition[] = [];
    // `provide` would build new state nodes, and snapshots point at this machine's.
    const { machine } = this.chart;
    const { implementations } = machine;
    machine.implementations = this.probe;
    try {
      plan.next = this.chart.intern(macrostep(machine, from.snapshot, {}, this.lesson.event, io, taken));
    } catch (error) {
      if (!plan.test && !plan.loops) throw error;
    } finally {
      machine.implementations = implementations;
    }
    if (!plan.test) plan.taken = this.chart.namesOf(taken);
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
   * A state within a macrostep. XState takes parallel regions in the order in which their states were
   * entered, which the chart's own states forget, so each order needs plans of its own.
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

  private answer(test: Test): boolean {
    const { plan } = this.lesson;
    const known = plan.outcomes[this.lesson.asked++];
    if (known === undefined) {
      plan.test = test;
      throw new Error('the outcome is not known yet');
    }
    // The plans that lead to this one have run these already.
    plan.recipes = [];
    return known;
  }
}

function emptyPlan(outcomes: readonly boolean[]): Plan {
  return {
    outcomes,
    recipes: [],
    test: undefined,
    yes: undefined,
    no: undefined,
    next: undefined,
    loops: false,
    taken: [],
  };
}

function mapValues<T>(object: object, change: (value: T) => unknown): Record<string, never> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value as T) as never]));
}
