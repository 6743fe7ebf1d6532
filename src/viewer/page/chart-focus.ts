import { flatten, type Statechart } from '../../stepper/statechart.ts';
import type { ActorScene } from '../scene.ts';

/** Draws the states that the actor is not in without their insides, whose ways in and out become their own. */
export function folded(chart: Statechart, active: readonly string[]): Statechart {
  const shownAs = new Map<string, string>();
  const fold = (state: Statechart): Statechart => {
    if (state === chart || active.includes(state.id) || state.states.length === 0)
      return { ...state, states: state.states.map(fold) };
    const inside = flatten(state).slice(1);
    for (const { id } of inside) shownAs.set(id, state.id);
    const leaving = inside
      .flatMap(({ transitions }) => transitions)
      .filter(({ targets }) => targets.some((target) => shownAs.get(target) !== state.id));
    return { ...state, key: `${state.key} …`, states: [], transitions: [...state.transitions, ...leaving] };
  };
  const redirect = (state: Statechart): Statechart => ({
    ...state,
    states: state.states.map(redirect),
    transitions: state.transitions.map((transition) => ({
      ...transition,
      targets: transition.targets.map((target) => shownAs.get(target) ?? target),
    })),
  });
  return redirect(fold(chart));
}

/** The states from the root down to where the step had most effect. */
export function pathOfInterest({ chart, active, taken }: ActorScene): Statechart[] {
  const weigh = (state: Statechart): number =>
    flatten(state).flatMap(({ transitions }) => transitions.filter(({ name }) => taken.includes(name)))
      .length;
  const path: Statechart[] = [];
  for (let state: Statechart | undefined = chart; state;) {
    path.push(state);
    [state] = state.states.filter(({ id }) => active.includes(id)).sort((a, b) => weigh(b) - weigh(a)) as (
      Statechart | undefined
    )[];
  }
  return path;
}
