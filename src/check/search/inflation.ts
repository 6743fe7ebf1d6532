import type { Inflation } from '../outcome.ts';
import type { Graph } from './graph.ts';

const SHOWN = 12;
/** Of an actor's states, at most about this many are read. */
const SAMPLE = 20_000;

/** The actors, context fields, messages and memories that took the most distinct values. */
export function inflation({ space, judge, mostInFlight }: Graph): Inflation[] {
  const { members, signals, keys, all } = space.hosts;
  const actors: Inflation[] = [];
  const parts: Inflation[] = [];
  for (const {
    actor: { address },
    states,
  } of members) {
    actors.push({ what: `actor ${address}`, distinct: states.items.length });
    const values = new Map<string, Set<string>>();
    for (let id = 0; id < states.items.length; id += Math.ceil(states.items.length / SAMPLE)) {
      const { context, kin } = states.at(id);
      const add = (what: string, key: string): unknown =>
        values.set(what, (values.get(what) ?? new Set()).add(key));
      for (const owner of [{ reference: { address }, context }, ...(kin?.children ?? [])])
        for (const [field, value] of Object.entries(Object(owner.context) as object))
          add(`field ${field} of ${owner.reference.address}`, keys.of(value));
      if (kin) add(`children of ${address}`, kin.children.map(({ reference }) => reference.sessionId).join());
    }
    for (const [what, { size }] of values) parts.push({ what, distinct: size });
  }
  const byType = new Map<string, number>();
  for (const { purpose, message } of signals.items) {
    const what = `${purpose} ${message.event.type}`;
    if (purpose !== 'command') byType.set(what, (byType.get(what) ?? 0) + 1);
  }
  for (const [what, distinct] of byType) parts.push({ what, distinct });
  for (const { property, memories } of judge.watches)
    parts.push({ what: `memory of "${property.name}"`, distinct: memories.items.length });
  for (const { name, states } of all) {
    const pending = new Set(
      states.items
        .filter(({ power }) => power === 'up')
        .map(({ timers }) => timers.map(({ id }) => id).join()),
    );
    parts.push({ what: `timers pending on ${name}`, distinct: pending.size });
  }
  parts.push({ what: 'number of messages in flight', distinct: mostInFlight + 1 });
  const largest = (list: Inflation[], count: number): Inflation[] =>
    list
      .filter(({ distinct }) => distinct > 1)
      .sort((a, b) => b.distinct - a.distinct)
      .slice(0, count);
  return [...largest(actors, SHOWN / 2), ...largest(parts, SHOWN)];
}
