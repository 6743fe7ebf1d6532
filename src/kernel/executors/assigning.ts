import type { EventObject, MachineContext } from 'xstate';
import { copyGraph, NotData } from '../copy.ts';
import { isConstant, isInstance } from '../data.ts';
import { Image } from '../rules/image.ts';
import { readingOf, slipIn } from '../rules/source.ts';
import { requireNoPromise, type Arguments, type Plain } from './builtins.ts';
import type { Perform, Turn } from './turn.ts';

function argumentsOf({ context, runtime }: Turn, event: EventObject): Arguments {
  const { self, system } = runtime;
  return { context, event, spawn: runtime.spawnerFor(context, event), self, system } as Arguments;
}

const isFixed = (value: unknown): boolean => typeof value !== 'object' || value === null || isConstant(value);

/** A recipe will change the context in place, so what an `assign` brings in from outside, such as a default, is copied. */
function adopt(next: MachineContext, before: MachineContext): void {
  let own: Image | undefined;
  const keeps = (value: object): boolean =>
    isInstance(value) || (own ??= new Image([['', before]])).prints.has(value);
  for (const key in next) {
    const value: unknown = next[key];
    if (value === before[key] || isFixed(value)) continue;
    try {
      next[key] = Array.isArray(value) && value.every(isFixed) ? value.slice() : copyGraph(value, keeps);
    } catch (error) {
      // The audit tells of a cycle.
      if (!(error instanceof NotData)) throw error;
    }
  }
}

/** As in XState, the context becomes a new object, and each field is worked out from the old one. */
export function assigning(assignment: unknown, name: string, withRecipes: boolean): Perform {
  const whole = typeof assignment === 'function' ? (assignment as Plain) : undefined;
  const keys = whole ? [] : Object.keys(assignment as object);
  const sources: unknown[] = whole ? [whole] : Object.values(assignment as object);
  return (turn, event, params) => {
    const { io, context } = turn;
    const args = argumentsOf(turn, event);
    const changes = whole?.(args, params);
    requireNoPromise(changes, name, io);
    const next = { ...context };
    if (whole) Object.assign(next, changes);
    for (let at = 0; at < keys.length; at++) {
      const source = sources[at];
      const value = typeof source === 'function' ? (source as Plain)(args, params) : source;
      requireNoPromise(value, name, io);
      next[keys[at] as string] = value;
    }
    if (withRecipes) adopt(next, context);
    turn.context = next;
    if (io.watch === undefined) return;
    const source =
      sources.find((each) => slipIn({ role: 'assign', source: each }, undefined)) ??
      sources.find((each) => readingOf(each).compared.some((field) => field in event));
    io.watch.acted({ name, role: 'assign', source }, next);
  };
}
