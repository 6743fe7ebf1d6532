/** One pass over a system's states, to the first failure or the end of a budget. */
import { Audit } from '../../kernel/rules/audit.ts';
import { refusal } from '../../kernel/rules/breaches.ts';
import type { System } from '../../kernel/system.ts';
import type { Budget, CheckOptions } from '../options.ts';
import type { CheckOutcome } from '../outcome.ts';
import { Graph, type Finding } from './graph.ts';
import type { Hosts } from './hosts.ts';
import type { Suspect } from './judge.ts';
import { Liveness } from './liveness.ts';
import { keyOfData } from './member.ts';

/** How many states, or new steps, pass between two looks at the clock and the memory. */
const PACE = 256;

class Exhausted extends Error {}

export interface Exploration {
  readonly graph: Graph;
  readonly audit: Audit;
  readonly finding?: Finding | undefined;
  readonly exhausted?: CheckOutcome['exhausted'];
}

function closeFeeds({ space }: Graph): void {
  for (const { actor } of space.hosts.members) actor.feed?.close();
}

/** Stored values never change, unless a property changed one while the audit looked elsewhere. */
function changedValue({ members, signals, keys }: Hosts): Suspect | undefined {
  for (const [index, { actor, states }] of members.entries()) {
    const changed = states.changed((state) => keyOfData(keys, state));
    if (!changed) continue;
    return (hosts) => {
      const state = hosts.members[index]?.states.items[changed.id];
      return (
        state && [
          `the context of ${actor.address}`,
          state.kin ? { ...state.context, ...state.kin } : state.context,
        ]
      );
    };
  }
  const changed = signals.changed(({ message }) => keys.of(message.event));
  return (
    changed &&
    ((hosts) => {
      const message = hosts.signals.items[changed.id]?.message;
      return message && [`the message ${message.event.type} on its way to ${message.to}`, message.event];
    })
  );
}

function pass(system: System, options: CheckOptions, budget: Budget, suspect?: Suspect): Exploration {
  const audit = new Audit('search', { promisesMade: options.promisesMade });
  audit.actions.reset(Infinity);
  const setting = { audit, symmetric: options.symmetry ?? false, suspect };
  const maxStates = options.budgets?.states ?? Infinity;
  let graph = new Graph(system, setting);
  let [ticks, learntBefore] = [0, 0];
  const tick = (): void => {
    if (graph.size > maxStates) throw new Exhausted('states');
    const { learnt } = graph.space.hosts;
    if (++ticks % PACE !== 0 && learnt < learntBefore + PACE) return;
    learntBefore = learnt;
    const spent = graph.full ? 'memory' : budget.spent(graph.bytes);
    if (spent) throw new Exhausted(spent);
    budget.report(() => ({ states: graph.size, queued: graph.size - graph.expanded, steps: graph.steps }));
  };
  try {
    while (!graph.failed && graph.expanded < graph.size) {
      tick();
      if (graph.space.mustDrain) {
        closeFeeds(graph);
        graph = new Graph(system, { ...setting, drains: true });
      } else graph.expandNext();
    }
    const { failed } = graph;
    let finding: Finding | undefined = failed && {
      failure: failed.failure,
      path: [...graph.pathTo(failed.source), ...failed.last],
    };
    for (let goal = 0; !finding && goal < graph.judge.goals.length; goal++)
      finding = new Liveness(graph, goal, tick).find();
    return { graph, audit, finding };
  } catch (error) {
    if (!(error instanceof Exhausted)) throw error;
    return { graph, audit, exhausted: error.message as CheckOutcome['exhausted'] };
  } finally {
    closeFeeds(graph);
  }
}

export function explore(system: System, options: CheckOptions, budget: Budget): Exploration {
  const exploration = pass(system, options, budget);
  const { hosts } = exploration.graph.space;
  exploration.audit.conclude();
  const suspect = changedValue(hosts);
  if (!suspect) return exploration;
  // The same search, with that one value watched, names the property.
  pass(system, options, budget, suspect);
  throw refusal('impure', 'a property', `changes ${suspect(hosts)?.[0]}`);
}
