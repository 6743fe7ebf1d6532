/**
 * Finds the few operations that no order explains. None is ever deleted, since a read would then fail for want of
 * its write. One is left out only if there is still no order when it may return anything, or have no effect.
 */
import { present } from '../../errors.ts';
import { preview } from '../../kernel/values.ts';
import type { Decision } from './decide.ts';
import { effectOf, sameValue, type Model } from './model.ts';
import type { Operation } from './operations.ts';
import { OrderSearch } from './order-search.ts';

const MOST_SHOWN = 12;
const SHOWN_RESULTS = 5;
/** What a trial may take beyond the work of the verdict, and how many may take all that. */
const WORK_PER_TRIAL = 10_000;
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
  const until = stuck.returnedAt ?? 0;
  const earlier = problem.operations.filter(({ invokedAt }) => invokedAt < until);
  const { needed, sufficient } = narrow(model, decision, earlier, stuck);
  const sources = needed.flatMap((operation) => sourceOf(model, problem.initial, earlier, operation) ?? []);
  const operations = [...new Set([...needed, ...sources])].sort((a, b) => a.invokedAt - b.invokedAt);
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
  const perTrial = WORK_PER_TRIAL + 3 * search.work;
  let budget = COSTLY_TRIALS * perTrial;
  const hasOrderWithout = (group: readonly Operation[]): boolean | undefined => {
    const trying = new Set(group);
    const trial = new OrderSearch(model, problem.initial, earlier, {
      ...problem,
      until,
      bindingOf: (operation) => (freed.has(operation) || trying.has(operation) ? 'times' : 'all'),
    });
    const found = trial.run(Math.min(perTrial, budget));
    budget -= trial.work;
    return found;
  };
  const others = earlier
    .filter((operation) => operation.outcome === 'ok' && operation !== stuck)
    .sort((a, b) => (a.returnedAt ?? until) - (b.returnedAt ?? until));
  const needed = [stuck];
  let sufficient = true;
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
  try {
    if (fits(initial)) return undefined;
    return operations.findLast(
      (other) =>
        other.invokedAt !== invokedAt &&
        other.invokedAt < returnedAt &&
        fits(effectOf(model, initial, other.call).state),
    );
  } catch {
    // No order makes these calls in this state, so a model need not allow them.
    return undefined;
  }
}

export function alternatives(results: readonly unknown[]): string {
  const shown = results.slice(0, SHOWN_RESULTS).map((result) => preview(result, 200));
  return [...shown, ...(results.length > SHOWN_RESULTS ? ['…'] : [])].join(' or ');
}

function describe({ process, call, outcome, result, invokedAt, returnedAt }: Operation): string {
  const end = { ok: `→ ${preview(result, 200)}`, fail: 'failed', info: 'has no known outcome' }[outcome];
  const span = returnedAt === undefined ? `from event ${invokedAt}` : `events ${invokedAt} to ${returnedAt}`;
  return `${process}: ${preview(call, 100)} ${end} (${span})`;
}
