import type { AnyMachineSnapshot, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import type { Chart, ChartState } from './chart.ts';
import { Lesson } from './lesson.ts';
import { stateNodes } from './nodes.ts';
import { Plan, type Outcome } from './plan.ts';
import { macrostep } from './scope.ts';

/** Each plan is learnt from the start of its macrostep, so a longer way would cost more than it saves. */
export const MAX_OUTCOMES = 100;
const MAX_PLANS = 100_000;

/** Learns plans by running the machine with a driver that only takes notes. */
export class Planner {
  private readonly chart: Chart;
  /** Whether, as long as nothing is raised, the state alone says how a macrostep goes on. */
  private readonly resumable: boolean;
  private readonly midways = new Map<string, ChartState>();
  private learnt = 0;

  constructor(chart: Chart) {
    const { root, options } = chart.source;
    const raisesDone = ({ type, parent }: AnyStateNode): boolean => type === 'final' && parent !== root;
    this.chart = chart;
    this.resumable = (options?.maxIterations ?? Infinity) === Infinity && !stateNodes(root).some(raisesDone);
  }

  learn(from: ChartState, type: string, outcomes: readonly Outcome[]): Plan<ChartState> {
    const { chart } = this;
    const plan = new Plan<ChartState>(outcomes);
    if (from.done) return Object.assign(plan, { next: from });
    if (outcomes.length > MAX_OUTCOMES || ++this.learnt > MAX_PLANS)
      return Object.assign(plan, { simple: false, ending: 'unplanned' });
    const lesson = new Lesson(plan, type);
    const taken: AnyTransitionDefinition[] = [];
    const rulings = new Set<string>();
    const reached = this.resumable ? this.loopCutter(plan, lesson) : undefined;
    try {
      const next = chart.drive(lesson, rulings, () =>
        macrostep(chart.machine, from.snapshot, lesson.event, { taken, isBounded: true, reached }),
      );
      if (next.status === 'error') Object.assign(plan, { simple: false, ending: 'unheard' });
      else plan.next = chart.intern(next);
    } catch (error) {
      if (plan.test || plan.fork) return plan;
      if (!plan.loops) throw error;
    }
    plan.taken = chart.namesOf(taken);
    plan.rulings = [...rulings];
    return plan;
  }

  /** Ends a plan where a state recurs. Otherwise each way through a loop would need plans of its own. */
  private loopCutter(plan: Plan<ChartState>, lesson: Lesson): (snapshot: AnyMachineSnapshot) => void {
    const visited = new Set<ChartState>();
    let last: AnyMachineSnapshot | undefined;
    return (snapshot) => {
      // XState itself stops after a microstep that changes nothing.
      if (snapshot === last || lesson.raised > 0 || snapshot.status !== 'active') return;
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
}
