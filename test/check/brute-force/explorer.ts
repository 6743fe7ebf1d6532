/** The graph of all that a protocol can do, breadth first. */
import { describeActors, describeNote } from './protocols.ts';
import { firstSteps, stepsFrom } from './steps.ts';

const MAX_STATES = 160;
const MAX_PENDING = 10;

const textsOf = (list) => list.map(({ text }) => text);

export function keyOf({ network }, { actors, hosts, messages, timers, faults, memory }) {
  const inFlight =
    network.order === 'fifo'
      ? textsOf(messages.toSorted((a, b) => (a.channel < b.channel ? -1 : Number(a.channel > b.channel))))
      : textsOf(messages).sort();
  return `${describeActors(actors)}|${Object.values(hosts)}|${inFlight}|${textsOf(timers).sort()}|${faults}|${memory}`;
}

/** Without each copy beyond `copies` of a message: in all, or in a row if the network keeps the order. */
function capped({ network }, messages, copies) {
  const runs = new Map();
  return messages.filter(({ channel, text }) => {
    const group = network.order === 'fifo' ? channel : text;
    const length = runs.get(group)?.text === text ? runs.get(group).length + 1 : 1;
    runs.set(group, { text, length });
    return length <= copies;
  });
}

/**
 * Undefined if there is too much. An edge is `inexact` where copies beyond the bound were forgotten: with such
 * edges the graph has every real run and perhaps more, and without them it has real runs only.
 */
function graphOf(protocol, copies) {
  const nodes = new Map();
  const edgeOf = (depth) => (step) => {
    if (!step.within) return step;
    const { next } = step;
    if (next.messages.length > copies) {
      const kept = capped(protocol, next.messages, copies);
      step.inexact = kept.length < next.messages.length;
      next.messages = kept;
    }
    const key = keyOf(protocol, next);
    if (!nodes.has(key)) nodes.set(key, { state: next, depth, edges: [] });
    step.to = nodes.get(key);
    return step;
  };
  const root = { depth: -1, edges: firstSteps(protocol).map(edgeOf(0)) };
  for (const node of nodes.values()) {
    const { messages, timers } = node.state;
    if (nodes.size > MAX_STATES || messages.length + timers.length > MAX_PENDING) return undefined;
    node.edges = stepsFrom(protocol, node.state).map(edgeOf(node.depth + 1));
  }
  return root;
}

/** The nodes that can be reached by the edges that `follows` accepts, nearest first, and those edges. */
export function reach(root, follows) {
  const nodes = new Set([root]);
  const edges = [];
  for (const node of nodes)
    for (const edge of node.edges)
      if (edge.to && follows(edge)) {
        nodes.add(edge.to);
        edges.push({ edge, depth: node.depth + 1 });
      }
  return { root, follows, nodes: [...nodes].slice(1), edges };
}

function observationsOf({ nodes, edges }) {
  const seen = new Set(nodes.map(({ state }) => describeActors(state.actors)));
  for (const { edge } of edges)
    for (const { by, value, memory } of edge.notes)
      seen.add(describeNote(by, value, memory, edge.next.actors));
  return seen;
}

/**
 * `least` has only real runs, and `most` has all of them. Where duplicates are unlimited, the bound on copies
 * rises until both show the same, so that the bound hides nothing. Undefined if the protocol is too large.
 */
export function explore(protocol) {
  for (const copies of protocol.network.duplicating ? [2, 3, 4, 6] : [Infinity]) {
    const root = graphOf(protocol, copies);
    if (!root) return undefined;
    const most = reach(root, () => true);
    const observations = observationsOf(most);
    if (copies === Infinity) return { least: most, most, observations };
    const least = reach(root, ({ inexact }) => !inexact);
    if (observationsOf(least).size === observations.size) return { least, most, observations };
  }
  return undefined;
}
