import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';

export function stateNodes(node: AnyStateNode): AnyStateNode[] {
  return [node, ...Object.values<AnyStateNode>(node.states).flatMap(stateNodes)];
}

export function transitionsOf(node: AnyStateNode): AnyTransitionDefinition[] {
  return [...[...node.transitions.values()].flat(), ...(node.always ?? [])];
}

/** With an inline `src` as it was written, where XState gives it a name. */
export function invokesOf({
  invoke,
  config,
}: AnyStateNode): (Omit<AnyStateNode['invoke'][0], 'src'> & { src: unknown })[] {
  const written = [config.invoke].flat() as { src: unknown }[];
  return invoke.map((each, index) => ({ ...each, src: written[index]?.src }));
}

/** The name of a named action or guard, or undefined for an inline function. */
export function nameOf(reference: unknown): string | undefined {
  if (typeof reference === 'string') return reference;
  return typeof reference === 'object' && reference ? (reference as { type: string }).type : undefined;
}

/** As coverage reports and diagrams show it: `node.idle: fault [full] -> node.evicting`. */
export function transitionName({ source, eventType, guard, target }: AnyTransitionDefinition): string {
  const condition = guard ? ` [${nameOf(guard) ?? 'guard'}]` : '';
  const targets = target?.length ? ` -> ${target.map((node) => node.id).join(', ')}` : '';
  return `${source.id}: ${eventType || 'always'}${condition}${targets}`;
}
