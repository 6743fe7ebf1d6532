import type { AnyStateMachine } from 'xstate';
import { present } from '../errors.ts';
import type { Sequence } from '../stepper/sequence.ts';
import { type ChartTransition, flatten, type Statechart, statechartOf } from '../stepper/statechart.ts';

/** Mermaid gives most punctuation a meaning, so all but the plainest becomes a character code. */
function text(raw: string): string {
  return raw
    .replace(/[^\p{L}\p{N} .,=/()?!+'→…-]/gu, (character) => `#${character.codePointAt(0)};`)
    .replace(/(direction) /gi, '$1#32;')
    .replaceAll('--', '-#45;');
}

/** Mermaid's arrows are level, so each stands where its message arrives. */
export function sequenceToMermaid({ lanes, rows }: Sequence): string {
  const idOf = (lane: string | undefined): string => `p${lanes.indexOf(lane ?? '')}`;
  const everyone = lanes.length > 1 ? `p0,p${lanes.length - 1}` : 'p0';
  const lines = rows.flatMap(({ kind, lane, actor, label, state, origin }) => {
    const place = lane === undefined ? everyone : idOf(lane);
    const who = actor === undefined || actor === lane ? '' : `${actor}: `;
    const prefix = kind === 'timer' ? 'timer ' : '';
    const arrow = kind === 'lost' ? '-x' : kind === 'flying' ? '--)' : '->>';
    const suffix = kind === 'lost' ? ' (lost)' : kind === 'flying' ? ' (in flight)' : '';
    const line =
      actor === undefined
        ? `Note over ${place}: ${text(label)}`
        : `${idOf(origin?.lane ?? lane)}${arrow}${place}: ${text((origin ? '' : who) + prefix + label + suffix)}`;
    return state === undefined ? [line] : [line, `Note over ${place}: ${text(who + state)}`];
  });
  const participants = lanes.map((lane, index) => `participant p${index} as ${text(lane)}`);
  return `${['sequenceDiagram', ...participants, ...lines].join('\n  ')}\n`;
}

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

const labelOf = ({ label, actions }: ChartTransition): string =>
  label + (actions.length > 0 ? ` / ${actions.join(', ')}` : '');

/** Mermaid draws no arrow from a state to what is inside it, so such a state lists these in a box. */
function staysWithin(state: Statechart, { targets }: ChartTransition): boolean {
  return state.states.length > 0 && targets.every((target) => flatten(state).some(({ id }) => id === target));
}

/** A machine as a Mermaid state diagram. An event that leaves a simple state as it is becomes a loop. */
export function statechartToMermaid(machine: AnyStateMachine): string {
  const root = statechartOf(machine);
  const all = flatten(root);
  const ids = new Map(all.map(({ id }, index) => [id, `s${index}`]));
  const idOf = (id: string): string => present(ids.get(id), `the state ${id}`);
  const declare = (state: Statechart): string[] => {
    const name = text(state.key + (state.type === 'history' ? ' (history)' : ''));
    const invokes = (state.invokes ?? []).map((child) => text(`invoke ${child}`));
    // The title of a state with others inside it has room for one line.
    const title = `state "${[name, ...invokes].join(state.states.length > 0 ? ', ' : '<br>')}" as ${idOf(state.id)}`;
    if (state.states.length === 0) return [title];
    const separator = state.type === 'parallel' ? ['--'] : [];
    const listed = state.transitions
      .filter((transition) => staysWithin(state, transition))
      .map((transition) => text([labelOf(transition), ...transition.targets].join(' → ')));
    const box = `state "${['in any state here', ...listed].join('<br>')}" as ${idOf(state.id)}any`;
    const inside = [
      ...state.states.flatMap((child, index) => [...(index > 0 ? separator : []), ...declare(child)]),
      ...(state.initial === undefined ? [] : [`[*] --> ${idOf(state.initial)}`]),
      ...state.states.filter(({ type }) => type === 'final').map(({ id }) => `${idOf(id)} --> [*]`),
      ...(listed.length > 0 ? [...separator, box] : []),
    ];
    return [`${title} {`, ...indent(inside), '}'];
  };
  // Mermaid draws only one of several arrows between two states, so their labels share it.
  const arrows = new Map<string, string[]>();
  for (const state of all) {
    for (const transition of state.transitions.filter((each) => !staysWithin(state, each))) {
      for (const target of transition.targets.length > 0 ? transition.targets : [state.id]) {
        const arrow = `${idOf(state.id)} --> ${idOf(target)}`;
        arrows.set(arrow, [...(arrows.get(arrow) ?? []), text(labelOf(transition))]);
      }
    }
  }
  const transitions = [...arrows].map(([arrow, labels]) => `${arrow} : ${labels.join('<br>')}`);
  return `${['stateDiagram-v2', ...indent([...declare(root), ...transitions])].join('\n')}\n`;
}
