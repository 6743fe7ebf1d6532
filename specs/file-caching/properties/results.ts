/** The counts and times that results are made of, held to what happened. A variant's own metrics are not judged. */
import { claims } from './claims.ts';
import { sends, type Court, type Seen } from './facts.ts';
import type { Place } from './places.ts';

type Due = Record<string, number>;

const metrics = [
  'cachesCreated',
  'cachesFlushed',
  'cacheHits',
  'interceptedReads',
  'blocksCachedEnRoute',
  'lockWaits',
  'reads',
  'writes',
  'copiesWritten',
  'responseMicros',
];

function dueOfCopy(seen: Seen, { places }: Court): Due {
  const { machine, event, sent } = seen;
  for (const { event: change } of sent)
    if (change.type === 'change') return change.caching ? { cachesCreated: 1 } : { cachesFlushed: 1 };
  if (event.type === 'lock') return sends(seen, 'granted') ? {} : { lockWaits: 1 };
  if (event.type !== 'read' && event.type !== 'block') return {};
  const isOwn = places.get(event.path[0] ?? '')?.machine === machine;
  if (event.type === 'block') return !isOwn && sends(seen, 'diskWrite') ? { blocksCachedEnRoute: 1 } : {};
  if (!sends(seen, 'diskRead') && !sends(seen, 'block')) return sends(seen, 'read') ? {} : { lockWaits: 1 };
  if (machine === 0) return {};
  return isOwn ? { cacheHits: 1 } : { interceptedReads: 1 };
}

function dueOfProcess(seen: Seen, { facts, world }: Court): Due {
  const process = facts.processes.get(seen.self);
  if (!process) return {};
  return {
    ...(seen.event.type === 'block' && { reads: 1 }),
    ...(sends(seen, 'unlock') && { writes: 1, copiesWritten: process.write?.copies.write.length ?? 0 }),
    // A logical clock stays at 0, before the arrival.
    ...(sends(seen, 'close') && { responseMicros: Math.max(0, world.now - process.arrivedAt) }),
  };
}

/** It comes before the other judges, which forget a write or a process that ends. */
export function judgeResults(seen: Seen, { role }: Place, court: Court): void {
  const { self, machine, measured } = seen;
  for (const { metric, value } of measured)
    if (metric === 'arrivals.full') court.facts.fullLevels.set(machine, value);
  const due = role === 'copy' ? dueOfCopy(seen, court) : role === 'process' ? dueOfProcess(seen, court) : {};
  for (const metric of measured.length > 0 ? metrics : Object.keys(due)) {
    const values = measured.filter((each) => each.metric === metric).map(({ value }) => value);
    const total = values.reduce((sum, value) => sum + value, 0);
    // Even a sample of 0 moves a mean.
    const miscounted = metric === 'responseMicros' && values.length !== Number(metric in due);
    if (miscounted || total !== (due[metric] ?? 0))
      court.refute(claims.results, `${self} recorded [${values}] for ${metric}, not [${due[metric] ?? ''}]`);
  }
}

/** For the end of a step. A machine is full while it has no room, and more processes are to come. */
export function judgeFullLevel(machine: number, { facts, settings, refute }: Court): void {
  const here = (process: { readonly machine: number }): boolean => process.machine === machine;
  const running = [...facts.processes.values()].filter(here).length;
  const moreCome = (facts.started.get(machine) ?? 0) < (settings.script?.filter(here).length ?? Infinity);
  const [level, due] = [
    facts.fullLevels.get(machine) ?? 0,
    Number(moreCome && running >= settings.concurrency),
  ];
  if (level !== due)
    refute(claims.results, `the level of arrivals.full on m${machine} is ${level}, not ${due}`);
}
