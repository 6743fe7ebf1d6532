/** The checks on what users' functions return, which are cheap enough for every step. */
import { isDraft } from 'immer';
import type { MachineContext } from 'xstate';
import { identical, isRecord } from '../data.ts';
import { accessor } from '../values.ts';
import { refusal, type Breaches, type Rule } from './breaches.ts';
import { Image } from './image.ts';
import { readingOf } from './source.ts';

/** Without the run's `breaches` it refuses, whatever the stakes. */
export function report(rule: Rule, name: string, deed: string, breaches?: Breaches): void {
  if (!breaches) throw refusal(rule, name, deed);
  breaches.report(rule, { name, kind: name }, () => deed);
}

/** Refuses a promise or a generator, whose work would come after the step, or never. */
export function requireSynchronous(returned: unknown, culprit: () => string, breaches?: Breaches): void {
  if (typeof returned !== 'object' || returned === null) return;
  const { then, [Symbol.toStringTag]: tag } = returned as Partial<Promise<unknown>>;
  if (typeof then === 'function') {
    // Or its rejection would end the process before the refusal is seen.
    then.call(returned, undefined, () => undefined);
    report('promise', culprit(), 'returns a promise', breaches);
  }
  if (tag === 'Generator' || tag === 'AsyncGenerator')
    report('generator', culprit(), 'is a generator', breaches);
}

/** A returned object that looks like a new context. It may yet prove to be, say, an item taken off a queue. */
export interface Lookalike {
  readonly value: object;
  /** Whether it would do as a whole context, rather than as the fields that XState's `assign` takes. */
  readonly whole: boolean;
  readonly deed: string;
}

const spreads = (recipe: unknown): boolean => readingOf(recipe).spreads;

export function lookalikeOf(
  returned: unknown,
  context: MachineContext,
  recipe: unknown,
): Lookalike | undefined {
  if (typeof returned !== 'object' || returned === null || returned === context) return undefined;
  if (!isRecord(returned) || isDraft(returned) || ('type' in returned && !('type' in context)))
    return undefined;
  const [own, given] = [Object.keys(context), Object.keys(returned)];
  const covers = own.every((key) => key in returned) && (own.length > 0 || spreads(recipe));
  if (!covers && !given.every((key) => key in context) && !readingOf(recipe).returnsLiteral) return undefined;
  const changed = given.find(
    (key) => !(key in context) || !identical(returned[key as keyof object], context[key]),
  );
  const field =
    changed ?? (spreads(recipe) && given.length > 0 ? own.find((key) => !(key in returned)) : undefined);
  if (field === undefined) return undefined;
  const path = accessor(context, field).replace(/^\./, '');
  const deed =
    changed === undefined ? `returns a context without ${path}` : `returns a new value for ${path}`;
  return { value: returned, whole: covers, deed };
}

/** Without a record of what the context held before, only a plain case is refused. */
export function refusePlainReplacement(
  { value, whole, deed }: Lookalike,
  { context, event, recipe }: { context: MachineContext; event: object; recipe: unknown },
  culprit: string,
  breaches: Breaches,
): void {
  if (!whole || !spreads(recipe)) return;
  const { prints } = new Image([
    ['', context],
    ['', event],
  ]);
  if (!prints.has(value)) report('replacement', culprit, deed, breaches);
}
