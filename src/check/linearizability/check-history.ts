import { decide } from './decide.ts';
import { explain, type Explanation } from './explain.ts';
import { requireModel, type Model } from './model.ts';
import { byKey, operationsOf, type HistoryEvent } from './operations.ts';

export type HistoryVerdict<Call = unknown, Result = unknown> =
  | ({ readonly linearizable: true } & Partial<Record<keyof Explanation, undefined>>)
  | ({ readonly linearizable: false } & Explanation<Call, Result>);

/**
 * Whether each operation can be given a moment between its call and its return, such that the model gives the
 * results recorded (Herlihy and Wing, "Linearizability: A Correctness Condition for Concurrent Objects").
 */
export function checkHistory<State, Call, Result>(
  model: Model<State, Call, Result>,
  events: Iterable<HistoryEvent<NoInfer<Call>, NoInfer<Result>>>,
): HistoryVerdict<Call, Result> {
  requireModel(model);
  const starts = [{ state: model.initial }];
  const problems = byKey(model, operationsOf(events)).map((operations) => ({ starts, operations }));
  for (const decision of decide(model, problems))
    if (!decision.linearizable)
      return { linearizable: false, ...(explain(model, decision) as Explanation<Call, Result>) };
  return { linearizable: true };
}
