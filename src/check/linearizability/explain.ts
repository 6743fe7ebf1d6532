/**
 * Finds the few operations that no order explains. None is ever deleted, since a read would then fail for want of
 * its write. One is left out only if there is still no order when it may return anything, or have no effect.
 */
import { present } from '../../errors.ts';
import { identical } from '../../kernel/data.ts';
import { preview } from '../../kernel/values.ts';
import type { Decision } from './decide.ts';
import { effectOf, sameValue, type Model } from './model.ts';
import type { Operation } from './operations.ts';
import { OrderSearch } from './order-search.ts';

const MOST_SHOWN = 12;
const SHOWN_RESULTS = 5;
/** What a trial may take, and how many may take all that. */
const LEAST_WORK = 10_000;
const MOST_WORK = 100_000;
const COSTLY_TRIALS = 8;

export interface Explanation<Call = unknown, Result = unknown> {
  /** In the order of their invocations. */
  readonly operations: readonly Operation<Call, Result>[];
  /** Whether they have no order whatever the others returned, and whether or not those took effect. */
  readonly sufficient: boolean;
  readonly explanation: string;
}

export function explain(model: Model, decision: Decision): Explanation {
  const { problem, search } = decision;
  const stuck = present(search.stuckAt, 'the operation that no order explains');
  const initial = problem.starts[0]?.state;
  const until = stuck.returnedAt ?? 0;
  const earlier = problem.operations.filter(({ invokedAt }) => invokedAt < until);
  const { needed, sufficient } = narrow(model, decision, earlier, stuck);
  const sources = needed.flatMap((operation) => sourceOf(model, initial, earlier, operation) ?? []);
  const change = sufficient ? [] : (changeBefore(model, initial, earlier, stuck) ?? []);
  const operations = [...new Set([needed, sources, change].flat())].sort((a, b) => a.invokedAt - b.invokedAt);
  const lines = [
    `no order explains ${operations.length === 1 ? 'this operation' : 'these operations'}, ` +
      (sufficient ? 'whatever the others returned:' : 'given what the others returned:'),
    ...operations.map((operation) => `  ${describe(operation)}`),
    `At event ${until}, ${stuck.process} could only have got ${alternatives(search.possibleResults)}.`,
  ];
  return { operations, sufficient, explanation: lines.join('\n') };
}

/** Frees as many operations as it can from their results, in halves, the oldest first. */
function narrow(
  model: Model,
  { problem, search }: Decision,
  earlier: readonly Operation[],
  stuck: Operation,
): { needed: Operation[]; sufficient: boolean } {
  const until = stuck.returnedAt ?? 0;
  const freed = new Set<Operation>();
  const perTrial = Math.min(LEAST_WORK + 3 * search.work, MOST_WORK);
  const excerpt = search.excerpt(perTrial < MOST_WORK);
  let budget = COSTLY_TRIALS * perTrial;
  const hasOrderWithout = (group: readonly Operation[]): boolean | undefined => {
    const trying = new Set(group);
    const isFree = (operation: Operation): boolean => freed.has(operation) || trying.has(operation);
    const attempt = (reusing: boolean): boolean | undefined => {
      const trial = new OrderSearch(model, { ...problem, isFree, reusing }, excerpt);
      const found = trial.run(Math.min(perTrial, budget));
      budget -= trial.work;
      return found;
    };
    const found = attempt(!!problem.reusing);
    return found === undefined && search.hasLost && !problem.reusing && attempt(true) === false
      ? false
      : found;
  };
  const others = earlier
    .filter(
      (operation) => operation.outcome === 'ok' && operation !== stuck && operation.invokedAt > excerpt.after,
    )
    .sort((a, b) => (a.returnedAt ?? until) - (b.returnedAt ?? until));
  const needed = [stuck];
  let sufficient = excerpt.after < 0;
  // The cause is mostly near the end, so the groups get smaller towards it.
  const groups = [2, 8, 32, Infinity].map((size, index, sizes) =>
    others.slice(Math.max(0, others.length - size), Math.max(0, others.length - (sizes[index - 1] ?? 0))),
  );
  for (let group = groups.pop(); group; group = groups.pop()) {
    if (group.length === 0) continue;
    const found = budget > 0 && needed.length < MOST_SHOWN ? hasOrderWithout(group) : undefined;
    if (found === false) for (const operation of group) freed.add(operation);
    else if (found === undefined) sufficient = false;
    else if (group.length === 1) needed.push(...group);
    else groups.push(group.slice(group.length >> 1), group.slice(0, group.length >> 1));
  }
  return { needed, sufficient };
}

/** The latest operation that would account for this one's result, such as the write that a read saw. */
function sourceOf(
  model: Model,
  initial: unknown,
  operations: readonly Operation[],
  { call, result, invokedAt, returnedAt = 0 }: Operation,
): Operation | undefined {
  const fits = (state: unknown): boolean => sameValue(effectOf(model, state, call).result, result);
  return unlessRefused(() =>
    fits(initial)
      ? undefined
      : operations.findLast(
          (other) =>
            other.invokedAt !== invokedAt &&
            other.invokedAt < returnedAt &&
            fits(effectOf(model, initial, other.call).state),
        ),
  );
}

/** The latest operation that was over before this one began, and that can change a state. */
function changeBefore(
  model: Model,
  initial: unknown,
  operations: readonly Operation[],
  { invokedAt }: Operation,
): Operation | undefined {
  return unlessRefused(() =>
    operations.findLast(
      ({ outcome, call, returnedAt = Infinity }) =>
        outcome === 'ok' &&
        returnedAt < invokedAt &&
        !identical(effectOf(model, initial, call).state, initial),
    ),
  );
}

/** No order may make these calls in these states, so a model need not allow them. */
function unlessRefused(find: () => Operation | undefined): Operation | undefined {
  try {
    return find();
  } catch {
    return undefined;
  }
}

function alternatives(results: readonly unknown[]): string {
  const shown = results.slice(0, SHOWN_RESULTS).map((result) => preview(result, 200));
  return [...shown, ...(results.length > SHOWN_RESULTS ? ['…'] : [])].join(' or ');
}

function describe({ process, call, outcome, result, invokedAt, returnedAt }: Operation): string {
  const end = { ok: `→ ${preview(result, 200)}`, fail: 'failed', info: 'has no known outcome' }[outcome];
  const span = returnedAt === undefined ? `from event ${invokedAt}` : `events ${invokedAt} to ${returnedAt}`;
  return `${process}: ${preview(call, 100)} ${end} (${span})`;
}
