/**
 * All that the past of one key means for its future: each way in which things may stand. It holds no times and
 * nothing of operations that are over, so histories that allow the same futures mostly have the same frontier.
 */
import { identical } from '../../kernel/data.ts';
import { Keys } from '../search/keys.ts';
import { effectOf, sameValue, type Model } from './model.ts';

interface Progress {
  /** Whether it has changed the state, with the one result below. */
  readonly taken: boolean;
  /** Otherwise, those that it could have given so far without changing the state. */
  readonly results: readonly unknown[];
}

export interface Way {
  readonly state: unknown;
  /** Of each open operation. */
  readonly progress: readonly Progress[];
  /** The calls of unknown outcome that have yet to take effect. */
  readonly lost: readonly unknown[];
}

const without = <T>(list: readonly T[], index: number): T[] => list.filter((_, at) => at !== index);
const has = (results: readonly unknown[], result: unknown): boolean =>
  results.some((other) => sameValue(other, result));

export const startingWays = (state: unknown): Way[] => [{ state, progress: [], lost: [] }];

export function afterInvoke(ways: readonly Way[], index: number): Way[] {
  return ways.map(({ state, progress, lost }) => ({
    state,
    progress: progress.toSpliced(index, 0, { taken: false, results: [] }),
    lost,
  }));
}

export function afterFail(ways: readonly Way[], index: number): Way[] {
  return canonical(ways.filter(({ progress }) => !progress[index]?.taken).map((way) => closed(way, index)));
}

export function afterInfo(model: Model, ways: readonly Way[], index: number, call: unknown): Way[] {
  return canonical(
    ways.map((way) => {
      const rest = closed(way, index);
      if (way.progress[index]?.taken || model.readOnly?.(call)) return rest;
      return { ...rest, lost: sorted([...way.lost, call]) };
    }),
  );
}

/** Lets any others take effect, and then this one. Undefined if there are too many ways. */
export function afterOk(
  model: Model,
  ways: readonly Way[],
  calls: readonly unknown[],
  index: number,
  result: unknown,
  mostWays: number,
): Way[] | undefined {
  const reached: Way[] = [];
  const ended: Way[] = [];
  const reach = (way: Way): void => {
    if (!reached.some((known) => covers(known, way))) reached.push(way);
  };
  ways.forEach(reach);
  for (const way of reached) {
    if (reached.length > mostWays) return undefined;
    const { state, lost } = way;
    const own = way.progress[index] as Progress;
    const wasExplained = has(own.results, result);
    if (wasExplained) ended.push(closed(way, index));
    if (own.taken) continue;
    const effects = calls.map((call, at) =>
      way.progress[at]?.taken ? undefined : effectOf(model, state, call),
    );
    const progress = way.progress.map((each, at) => {
      const effect = effects[at];
      if (!effect || !identical(effect.state, state) || has(each.results, effect.result)) return each;
      return { taken: false, results: sorted([...each.results, effect.result]) };
    });
    if (!wasExplained && has(progress[index]?.results ?? [], result))
      ended.push(closed({ state, progress, lost }, index));
    effects.forEach((effect, at) => {
      if (!effect || identical(effect.state, state)) return;
      if (at !== index)
        reach({
          state: effect.state,
          progress: progress.with(at, { taken: true, results: [effect.result] }),
          lost,
        });
      else if (sameValue(effect.result, result))
        ended.push(closed({ state: effect.state, progress, lost }, index));
    });
    lost.forEach((call, at) => {
      if (at > 0 && identical(call, lost[at - 1])) return;
      const next = effectOf(model, state, call).state;
      if (!identical(next, state)) reach({ state: next, progress, lost: without(lost, at) });
    });
  }
  return canonical(ended);
}

function closed({ state, progress, lost }: Way, index: number): Way {
  return { state, progress: without(progress, index), lost };
}

/** Whether every future of `b` is one of `a`. */
function covers(a: Way, b: Way): boolean {
  if (!identical(a.state, b.state) || a.lost.length < b.lost.length) return false;
  for (let at = 0; at < a.progress.length; at++) {
    const [wide, narrow] = [a.progress[at] as Progress, b.progress[at] as Progress];
    if (wide === narrow) continue;
    if (wide.taken !== narrow.taken || !narrow.results.every((each) => has(wide.results, each))) return false;
  }
  if (a.lost === b.lost) return true;
  // Both are sorted.
  let matched = 0;
  for (const call of a.lost) if (matched < b.lost.length && identical(call, b.lost[matched])) matched++;
  return matched === b.lost.length;
}

function canonical(ways: Way[]): Way[] {
  let kept: Way[] = [];
  for (const way of ways)
    if (!kept.some((known) => covers(known, way)))
      kept = [...kept.filter((known) => !covers(way, known)), way];
  return sorted(kept);
}

function sorted<T>(values: T[]): T[] {
  if (values.length < 2) return values;
  const keys = new Keys(false);
  return values
    .map((value) => ({ value, key: keys.of(value) }))
    .sort((a, b) => (a.key < b.key ? -1 : +(a.key > b.key)))
    .map(({ value }) => value);
}
