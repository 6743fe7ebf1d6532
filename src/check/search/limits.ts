/** What a search left out, in words. */
import type { Actor } from '../../kernel/actor.ts';
import type { Audit } from '../../kernel/rules/audit.ts';
import type { System } from '../../kernel/system.ts';
import type { Graph } from './graph.ts';

const MOST_NAMED = 16;

export const quoted = (names: Iterable<string>): string[] => [...names].map((name) => JSON.stringify(name));

function listed(names: Iterable<string>): string {
  const all = [...new Set(names)];
  const more = all.length - MOST_NAMED;
  return all.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** A sentence about those named, or nothing if there are none. */
const about = (names: readonly string[], sentence: (list: string) => string): string | false =>
  names.length > 0 && sentence(listed(names));

function ofTime({ space, judge }: Graph): (string | false)[] {
  const actors = (wanted: (actor: Actor) => boolean): string[] =>
    space.hosts.recording.roster.actors.filter(wanted).map(({ address }) => address);
  return [
    about(
      [...actors((actor) => actor.readFrozenClock), ...quoted(judge.clockReaders)],
      (list) => `The clock is frozen: "now" was always 0 for ${list}. Generated runs let time pass.`,
    ),
    about(
      actors((actor) => actor.drewFixedFraction),
      (list) =>
        `The fraction is fixed: io.fraction() and io.exponential() always drew 0.5 for ${list}. A search tries each outcome of io.choose().`,
    ),
  ];
}

function ofRoutes({ network }: System, { space }: Graph): string | false {
  const types = new Set<string>();
  const carriers = new Set<string>();
  for (const { purpose, from, to, message } of network?.route ? space.hosts.signals.items : []) {
    if (purpose !== 'message' || from.hostIndex === to.hostIndex) continue;
    try {
      const hops = network?.route?.(message) ?? [];
      for (const { via } of hops) carriers.add(via);
      if (hops.length > 0) types.add(message.event.type);
    } catch {
      types.add(message.event.type);
    }
  }
  const past = carriers.size > 0 ? `, past the carriers ${listed(carriers)}` : '';
  return about([...types], (list) => `Routes were skipped: ${list} went straight to the receiver${past}.`);
}

function ofCopies({ space, judge }: Graph): string | false {
  const { allowed, isSet, drains } = space;
  if (!allowed.duplicating && !(allowed.maxFaults > 0 && allowed.kinds.includes('duplication'))) return false;
  const network = isSet
    ? `This network is a set, which holds equal messages once${drains || allowed.lossy ? '' : ' and never empties again'}`
    : 'A duplicate is delivered as soon as it is made';
  return about(
    quoted(judge.flightReaders),
    (list) =>
      `${network}, so world.inFlight did not show every number of copies to ${list}. Generated runs do.`,
  );
}

function ofLiveness(system: System, { space, judge, cut, piledUp }: Graph): (string | false)[] {
  const goals = quoted(judge.goals.map(({ property }) => property.name));
  const awaits = Object.values(system.actors).some(({ awaited }) => awaited);
  return [
    !space.drains &&
      (awaits || goals.length > 0) &&
      'This network repeats each message for ever, so liveness may rest on duplicates.',
    cut && about(goals, (list) => `Runs that cross the boundary were not judged for ${list}.`),
    piledUp &&
      about(goals, (list) => `Loops in which copies of a message pile up were not judged for ${list}.`),
  ];
}

/** The ways in which the system could fail though the search passes. */
export function limitsOf(system: System, graph: Graph, { breaches }: Audit): string[] {
  const { space, judge } = graph;
  const monitors = judge.anyNotes
    ? []
    : quoted(judge.watches.flatMap(({ property }) => (property.kind === 'monitor' ? [property.name] : [])));
  return [
    space.allowed.kinds.includes('partition') &&
      'Not explored: partition. A lossy network covers all that a partition can do to an invariant.',
    space.allowed.kinds.includes('skew') && 'Not injected: skew, since the search has no time.',
    !!system.timeline?.length && 'Not played: the timeline, since the search has no time.',
    ...ofTime(graph),
    about(
      [...breaches.warnings.values()].filter(({ rule }) => rule === 'chance').map(({ culprit }) => culprit),
      (list) => `Only one outcome was tried of the chance or the wall clock in ${list}.`,
    ),
    ofRoutes(system, graph),
    ofCopies(graph),
    ...ofLiveness(system, graph),
    about(monitors, (list) => `No actor noted anything, so there was nothing to judge for ${list}.`),
  ].filter((limit) => limit !== false);
}

/** What the search has no need to do. */
export function omissionsOf({ space }: Graph): string[] {
  const timed = space.allowed.kinds.filter((kind) => ['delay', 'hold', 'slow'].includes(kind));
  return timed.length > 0
    ? [`Not injected: ${timed.join(', ')}. The search has no time, and tries every order anyway.`]
    : [];
}
