/** The events of one key, which a monitor keeps only to explain a failure. */
import { preview } from '../../kernel/values.ts';
import { decideWithin } from './decide.ts';
import { explain } from './explain.ts';
import type { Model } from './model.ts';
import type { HistoryEvent, Operation, Process } from './operations.ts';

const LEAST_TURNS = 100;
const TURNS_PER_EVENT = 1 / 50;

/** It never changes, so copies of a memory share it. */
export interface Trail {
  /** The state before its first event. */
  readonly initial: unknown;
  readonly length: number;
  /** How many events of the key came before its first. */
  readonly forgotten: number;
  readonly event?: HistoryEvent;
  readonly earlier?: Trail;
}

export function extended(earlier: Trail, event: HistoryEvent): Trail {
  const { initial, length, forgotten } = earlier;
  return { initial, length: length + 1, forgotten, event, earlier };
}

/** Undefined if the trail does not show the failure, or not soon. */
export function explainTrail(model: Model, trail: Trail): string | undefined {
  const { initial, length, forgotten } = trail;
  const operations: Operation[] = [];
  const closings = new Map<Process, Partial<Operation>>();
  for (let each: Trail | undefined = trail; each?.event; each = each.earlier) {
    const { event } = each;
    const { process } = event;
    const position = forgotten + each.length - 1;
    if (event.type === 'invoke') {
      operations.push({
        process,
        call: event.call,
        outcome: 'info',
        invokedAt: position,
        ...closings.get(process),
      });
      closings.delete(process);
    } else if (event.type === 'ok')
      closings.set(process, { outcome: 'ok', result: event.result, returnedAt: position });
    else if (event.type === 'fail') closings.set(process, { outcome: 'fail', returnedAt: position });
  }
  const problem = { starts: [{ state: initial }], operations: operations.reverse() };
  const decision = decideWithin(model, problem, LEAST_TURNS + length * TURNS_PER_EVENT);
  if (!decision || decision.linearizable) return undefined;
  const { explanation } = explain(model, decision);
  return forgotten > 0
    ? `${explanation}\nBefore event ${forgotten} the state was ${preview(initial, 200)}.`
    : explanation;
}
