/** Finds what to show of a run that fails for liveness: the steps that matter, and one turn of what then goes on. */
import type { Step } from '../kernel/moves.ts';

/** A stretch of at most this many steps is shown whole, whatever repeats in it. */
const SHORT_STRETCH = 24;
/** To leave out fewer steps than this would save nothing. */
const LEAST_FOLD = 3;
/** A kind of step can be part of the turn once it has come this often. */
const ROUTINE = 3;
/** Of another kind that comes this often, the first and the last are enough. */
const TEDIOUS = 8;

export interface Outline {
  readonly shown: ReadonlySet<number>;
  readonly turnStart?: number | undefined;
}

type Range = readonly [from: number, to: number];

const indexesIn = ([from, to]: Range): number[] =>
  Array.from({ length: to - from }, (_, index) => from + index);

/** What a step is, apart from counters, times and other data that differ from turn to turn. */
function kindOf({ move, subject, fault, deliveries, notes }: Step): string {
  const gist = (event: object): unknown[] =>
    Object.entries(event).filter(([key, value]) => key === 'type' || typeof value === 'boolean');
  return JSON.stringify([
    fault?.kind,
    deliveries.length === 0 && [move.kind, subject?.from, subject?.to, subject?.event.type],
    deliveries.map(({ from, to, event, stateBefore, stateAfter }) => [
      from,
      to,
      gist(event),
      stateBefore,
      stateAfter,
    ]),
    notes.map(({ by, note }) => [by, gist(note)]),
  ]);
}

const isFault = ({ move, fault }: Step): boolean =>
  move.kind === 'drop' || move.kind === 'duplicate' || (fault !== undefined && fault.kind !== 'send');

function placesOf(kinds: readonly string[], range: Range): number[][] {
  const places = new Map<string | undefined, number[]>();
  for (const index of indexesIn(range)) {
    if (!places.has(kinds[index])) places.set(kinds[index], []);
    places.get(kinds[index])?.push(index);
  }
  return [...places.values()];
}

/** Whether a kind of step still comes when the run ends, to judge by its pauses so far. */
function goesOn(places: readonly number[], end: number): boolean {
  const longestPause = places.reduce((most, at, index) => Math.max(most, at - (places[index - 1] ?? at)), 0);
  return places.length >= ROUTINE && end - (places.at(-1) ?? 0) <= 2 * longestPause + ROUTINE;
}

/** Where only routine steps come: the last such stretch, unless a rare step near the end leaves too little of it. */
function steadyStretch(steps: readonly Step[], kinds: readonly string[]): Range | undefined {
  const end = steps.length;
  const ongoing = new Set(
    placesOf(kinds, [1, end])
      .filter((places) => goesOn(places, end))
      .flat(),
  );
  const breaks = steps.filter((step) => isFault(step) || !ongoing.has(step.index)).map(({ index }) => index);
  const stretches = breaks.map((at, index): Range => [at + 1, breaks[index + 1] ?? end]);
  const longest = stretches.reduce((most, [from, to]) => Math.max(most, to - from), 0);
  return stretches.findLast(([from, to]) => {
    const length = to - from;
    const isLong = 2 * length > longest || (to === end && length > 4 * SHORT_STRETCH);
    return isLong && length >= 2 * placesOf(kinds, [from, to]).length;
  });
}

/** One short period if the kinds of step have one, and else the first of each kind. */
function turnIn(kinds: readonly string[], range: Range): number[] {
  const [from, to] = range;
  for (let period = 1; period <= SHORT_STRETCH && from + 2 * period <= to; period++)
    if (indexesIn([from + period, to]).every((index) => kinds[index] === kinds[index - period]))
      return indexesIn([from, from + period]);
  return placesOf(kinds, range).map(([first = from]) => first);
}

/** Faults, what is rare, and the first and last of what is routine, each with the step that sent its message. */
function notable(
  steps: readonly Step[],
  kinds: readonly string[],
  range: Range,
  inTurn: ReadonlySet<string | undefined>,
): number[] {
  const senders = new Map(
    steps.slice(0, range[1]).flatMap(({ index, sent }) => sent.map(({ id }) => [id, index] as const)),
  );
  const rare = placesOf(kinds, range).flatMap((places) => {
    if (inTurn.has(kinds[places[0] ?? 0])) return [];
    return places.length < TEDIOUS ? places : [places[0] ?? 0, places.at(-1) ?? 0];
  });
  const faults = steps
    .slice(...range)
    .filter(isFault)
    .map(({ index }) => index);
  return [...rare, ...faults].flatMap((index) => [
    index,
    senders.get(steps[index]?.subject?.id ?? -1) ?? index,
  ]);
}

/** `loopStart` is given if the steps from there on are known to be one turn of a loop, and `stops` if there is none. */
export function outlineOf(steps: readonly Step[], loopStart: number | undefined, stops: boolean): Outline {
  const end = steps.length;
  const kinds = steps.map(kindOf);
  const known = loopStart !== undefined && loopStart < end;
  const steady: Range | undefined = known
    ? [loopStart, end]
    : stops
      ? undefined
      : steadyStretch(steps, kinds);
  const [from, to] = steady ?? [end, end];
  const turn = !known
    ? turnIn(kinds, [from, to])
    : to - from <= SHORT_STRETCH
      ? indexesIn([from, to])
      : placesOf(kinds, [from, to]).map(([first = from]) => first);
  const inTurn = new Set(turn.map((index) => kinds[index]));
  const shown = new Set([
    0,
    ...(from <= SHORT_STRETCH ? indexesIn([0, from]) : notable(steps, kinds, [0, from], inTurn)),
    ...turn,
    ...notable(steps, kinds, [to, end], inTurn),
    ...(steady ? [] : [end - 1]),
  ]);
  let previous = 0;
  for (const index of [...shown].sort((a, b) => a - b)) {
    if (index - previous <= LEAST_FOLD)
      for (const between of indexesIn([previous, index])) shown.add(between);
    previous = index;
  }
  return { shown, turnStart: steady?.[0] };
}
