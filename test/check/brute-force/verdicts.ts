/** Whether a claim fails in a graph, by the manual's rules for deadlock and fairness. */
import { reach } from './explorer.ts';
import { allHold } from './protocols.ts';

const isProgress = ({ kind }) => ['deliver', 'fire', 'poke'].includes(kind);
const canStop = ({ edges }) => !edges.some(isProgress);

/** The strongly connected parts of `nodes`, by Tarjan's algorithm. */
function components(nodes, follows) {
  const inside = new Set(nodes);
  const order = new Map();
  const stack = [];
  const found = [];
  const visit = (node) => {
    let lowest = order.size;
    order.set(node, lowest);
    stack.push(node);
    for (const edge of node.edges)
      if (inside.has(edge.to) && follows(edge))
        lowest = Math.min(lowest, order.get(edge.to) ?? visit(edge.to));
    if (lowest < order.get(node)) return lowest;
    found.push(stack.splice(stack.indexOf(node)));
    for (const member of found.at(-1)) order.set(member, Infinity);
    return Infinity;
  };
  for (const node of nodes) if (!order.has(node)) visit(node);
  return found;
}

const deliveriesOf = (edges) => edges.filter(({ kind }) => kind === 'deliver').map(({ subject }) => subject);

/** What a fair loop cannot put off for ever, if it is due in every state of the loop. */
const duesOf = ({ state, edges }) => [
  ...deliveriesOf(edges),
  ...state.timers.map(({ text }) => text),
  ...edges.filter(({ kind }) => kind === 'poke').map(({ subject }) => subject),
];

function hasFairLoop(nodes, follows) {
  return components(nodes, follows).some((part) => {
    const inside = new Set(part);
    const edges = part.flatMap((node) => node.edges.filter((edge) => inside.has(edge.to) && follows(edge)));
    if (edges.length === 0) return false;
    const met = new Set(edges.filter(isProgress).flatMap(({ subject, cleared }) => [subject, ...cleared]));
    const [first, ...others] = part.map(duesOf);
    const unmet = first.filter((due) => !met.has(due) && others.every((dues) => dues.includes(due)));
    if (unmet.length === 0) return true;
    if (!unmet.every((due) => due.endsWith('patient'))) return false;
    const busy = part.filter((node) => deliveriesOf(node.edges).length > 0);
    return busy.length === part.length || hasFairLoop(busy, follows);
  });
}

export const isDeadlock = ({ actors }, node) =>
  canStop(node) &&
  actors.some(({ awaited }, index) => awaited && ['idle', 'busy'].includes(node.state.actors[index].state));

/** Undefined if the claim holds. Otherwise `how` it fails, with the `depth` of a shortest run if it is finite. */
export function failureOf(
  protocol,
  { kind, facts, memory },
  { root, follows, nodes, edges },
  { duplicatesLoop },
) {
  const holds = ({ state }) => allHold(facts, state.actors);
  const at = (found) => found && { how: kind, depth: found.depth };
  if (kind === 'always') return at(nodes.find(holds));
  if (kind === 'monitor')
    return at(edges.find(({ edge }) => edge.notes.some((note) => note.memory === memory)));
  if (kind === 'deadlock') return at(nodes.find((node) => isDeadlock(protocol, node)));
  const lacking =
    kind === 'eventually'
      ? reach(root, (edge) => follows(edge) && !holds(edge.to)).nodes
      : nodes.filter((node) => !holds(node));
  if (lacking.some(canStop)) return { how: `${kind} by a stop` };
  const mayRepeat = (edge) => isProgress(edge) || (duplicatesLoop && edge.kind === 'duplicate');
  return hasFairLoop(lacking, (edge) => follows(edge) && mayRepeat(edge))
    ? { how: `${kind} by a loop` }
    : undefined;
}
