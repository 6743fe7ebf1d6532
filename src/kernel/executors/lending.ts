/**
 * XState's actions take contexts for immutable: an `assign` may bring in a default that all actors share, and a raised
 * event may hold part of the context. A recipe that could change such an object runs under Immer on either executor.
 */
import type { MachineContext } from 'xstate';
import { isConstant } from '../data.ts';
import type { Builtin } from './builtins.ts';

const isFixed = (value: unknown): boolean => typeof value !== 'object' || value === null || isConstant(value);

/** Whether it could be, hold or close over part of a context. */
export const mayHold = (value: unknown): boolean => typeof value === 'function' || !isFixed(value);

export const fieldsMayHold = (value: unknown): boolean =>
  typeof value === 'function' || (!isFixed(value) && Object.values(value as object).some(mayHold));

/** For one of the actions of an `enqueueActions`, which were made from the context as it was before them all. */
export function actionMayHold(action: unknown, index: number): boolean {
  if (typeof action !== 'function') return mayHold((action as { params?: unknown } | undefined)?.params);
  const { recipe, resolve, assignment, event, input, to, delay, id, sendId, value, actorRef, collect } =
    action as Builtin;
  if (recipe || !resolve) return index > 0;
  return (
    [assignment, event].some(fieldsMayHold) ||
    [input, to, delay, id, sendId, value, actorRef, collect].some(mayHold)
  );
}

/** The fields of a machine's contexts into which an `assign` has ever put an object. Running a recipe either way means the same without one. */
export class Loans {
  private readonly fields = new Set<string>();
  private isAnywhere: boolean;

  constructor(isAnywhere: boolean) {
    this.isAnywhere = isAnywhere;
  }

  note(next: MachineContext, before: MachineContext): void {
    for (const key in next) if (next[key] !== before[key] && !isFixed(next[key])) this.fields.add(key);
  }

  /** Whether a recipe that names these fields, or else any, can reach one. It may then move it among them. */
  reach(touched: readonly string[] | undefined): boolean {
    const { fields } = this;
    if (this.isAnywhere) return touched?.length !== 0;
    if (fields.size === 0) return false;
    if (!touched) return (this.isAnywhere = true);
    if (!touched.some((field) => fields.has(field))) return false;
    for (const field of touched) fields.add(field);
    return true;
  }
}
