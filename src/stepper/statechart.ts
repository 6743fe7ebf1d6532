import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition, StateValue } from 'xstate';
import { nameOf, stateNodes, transitionName, transitionsOf } from '../kernel/executors/nodes.ts';
import type { ActorView } from '../kernel/world.ts';

export interface ChartTransition {
  /** As a delivery's `transitions` name it. */
  readonly name: string;
  /** The event and its guard. */
  readonly label: string;
  readonly actions: readonly string[];
  /** The ids of states. None where the machine stays where it is. */
  readonly targets: readonly string[];
}

/** A machine's structure as plain data. */
export interface Statechart {
  readonly id: string;
  readonly key: string;
  readonly type: AnyStateNode['type'];
  /** The id of the child in which it starts. */
  readonly initial?: string;
  /** What it invokes, each by its id or else its `src`. */
  readonly invokes?: readonly string[];
  readonly transitions: readonly ChartTransition[];
  readonly states: readonly Statechart[];
}

/** XState's `not`, `and`, `or` and `stateIn` are functions of those names, which carry their arguments. */
function guardText(guard: unknown, nested = false): string {
  if (typeof guard !== 'function' || !('check' in guard)) return nameOf(guard) ?? 'guard';
  const {
    name,
    guards = [],
    stateValue,
  } = guard as { name: string; guards?: unknown[]; stateValue?: unknown };
  if (name === 'stateIn')
    return `in ${typeof stateValue === 'string' ? stateValue : JSON.stringify(stateValue)}`;
  if (name === 'not') return `not ${guardText(guards[0], true)}`;
  const text = guards.map((part) => guardText(part, true)).join(` ${name} `);
  return nested ? `(${text})` : text;
}

/** By id, what to call the children that a state invokes. */
function invokedBy({ invoke, config }: AnyStateNode): Map<string, string> {
  const written = [config.invoke].flat() as { id?: string; src: string | { id?: string } }[];
  return new Map(
    invoke.map(({ id }, index) => {
      const { id: given, src } = written[index] ?? { src: id };
      return [id, given ?? (typeof src === 'string' ? src : (src.id ?? '(inline)'))];
    }),
  );
}

function transitionOf(transition: AnyTransitionDefinition): ChartTransition {
  const { source, eventType, guard, actions, target = [] } = transition;
  const event = eventType
    .replace(/^xstate\.after\.([^.]+).*/, 'after $1')
    .replace(
      /^xstate\.(done(?=\.actor)|error(?=\.actor)|snapshot)(?:\.actor)?\.(.*)/,
      (_: string, news: string, id: string) => `${news} ${invokedBy(source).get(id) ?? id}`,
    )
    .replace(/^xstate\.done\..*/, 'done');
  return {
    name: transitionName(transition),
    label: [event, guard ? `[${guardText(guard)}]` : ''].join(' ').trim() || 'always',
    actions: actions.flatMap((action) => nameOf(action) ?? []),
    targets: target.map(({ id }) => id),
  };
}

function describeNode(node: AnyStateNode): Statechart {
  const initial = node.type === 'compound' ? node.initial.target[0]?.id : undefined;
  return {
    id: node.id,
    key: node.key,
    type: node.type,
    ...(initial !== undefined && { initial }),
    ...(node.invoke.length > 0 && { invokes: [...invokedBy(node).values()] }),
    transitions: transitionsOf(node).map(transitionOf),
    states: Object.values<AnyStateNode>(node.states).map(describeNode),
  };
}

export function statechartOf(machine: AnyStateMachine): Statechart {
  return describeNode(machine.root);
}

/** A state and all those inside it, outermost first. */
export const flatten = (state: Statechart): Statechart[] => [state, ...state.states.flatMap(flatten)];

/** The ids of the states that an actor is in, at every depth. */
export function activeStates(actor: ActorView): string[] {
  const valueOf = ([key = '', ...inner]: readonly string[]): StateValue =>
    inner.length > 0 ? { [key]: valueOf(inner) } : key;
  const isActive = (path: readonly string[]): boolean => actor.matches(valueOf(path));
  return stateNodes(actor.machine.root)
    .filter(({ path }) => actor.up && (path.length === 0 || isActive(path)))
    .map(({ id }) => id);
}
