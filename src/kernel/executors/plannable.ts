import type { AnyStateMachine, AnyStateNode } from 'xstate';
import { nameOf, stateNodes, transitionsOf } from './nodes.ts';

/** The fields that XState's built-in actions and guards, and our recipes, carry. */
interface Parts {
  readonly type?: string;
  readonly recipe?: unknown;
  readonly params?: unknown;
  readonly event?: unknown;
  readonly delay?: unknown;
  readonly sendId?: unknown;
  readonly check?: unknown;
  readonly guards?: readonly unknown[];
}

function actionsOf(node: AnyStateNode): unknown[] {
  const initial = node.type === 'compound' ? node.initial.actions : [];
  return [...node.entry, ...node.exit, ...initial, ...transitionsOf(node).flatMap((t) => t.actions)];
}

/** Whether the state alone says how a macrostep goes on: no raised event can wait, and no count is kept. */
export function isResumable(machine: AnyStateMachine): boolean {
  const actions = machine.implementations.actions as Record<string, unknown>;
  const raises = (reference: unknown): boolean => {
    const name = nameOf(reference);
    const action = (name === undefined ? reference : actions[name]) as Parts | undefined;
    return action?.type === 'xstate.raise' && action.delay === undefined;
  };
  const raisesDone = ({ type, parent }: AnyStateNode): boolean => type === 'final' && parent !== machine.root;
  return (
    (machine.options?.maxIterations ?? Infinity) === Infinity &&
    !stateNodes(machine.root).some((node) => raisesDone(node) || actionsOf(node).some(raises))
  );
}

/**
 * Why the fast executor cannot run a machine, or undefined if it can. A plan is learnt without a
 * context, so all that reads one must be a named recipe or a named guard.
 */
export function obstacleToPlanning(machine: AnyStateMachine): string | undefined {
  const { actions, guards, delays } = machine.implementations as Record<
    'actions' | 'guards' | 'delays',
    Record<string, unknown>
  >;

  const actionObstacle = (reference: unknown): string | undefined => {
    const name = nameOf(reference);
    const action = (name === undefined ? reference : actions[name]) as Parts | undefined;
    const delay = typeof action?.delay === 'string' ? delays[action.delay] : action?.delay;
    const fixed =
      (name !== undefined && action?.recipe) ||
      (action?.type === 'xstate.raise' && typeof action.event === 'object' && typeof delay !== 'function') ||
      (action?.type === 'xstate.cancel' && typeof action.sendId === 'string');
    if (!fixed) return name === undefined ? 'it has an inline action' : `the action ${name} is not a recipe`;
    return (reference as Parts).params === undefined ? undefined : `the action ${name} takes params`;
  };

  const guardObstacle = (reference: unknown): string | undefined => {
    const name = nameOf(reference);
    const guard = (name === undefined ? reference : guards[name]) as Parts | undefined;
    if ((reference as Parts).params !== undefined) return `the guard ${name} takes params`;
    if (guard?.check) return guard.guards?.map(guardObstacle).find(Boolean);
    if (name === undefined) return 'it has an inline guard';
    return typeof guard === 'function' ? undefined : `the guard ${name} is not a function`;
  };

  return stateNodes(machine.root)
    .flatMap((node) => {
      return [
        node.output === undefined ? undefined : `${node.id} has an output`,
        ...actionsOf(node).map(actionObstacle),
        ...transitionsOf(node).map(({ guard }) => (guard ? guardObstacle(guard) : undefined)),
      ];
    })
    .find(Boolean);
}
