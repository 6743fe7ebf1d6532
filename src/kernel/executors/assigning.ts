import type { EventObject, MachineContext } from 'xstate';
import { copyGraph, NotData } from '../copy.ts';
import { isConstant, isInstance } from '../data.ts';
import { Image } from '../rules/image.ts';
import { readingOf, slipIn } from '../rules/source.ts';
import type { Arguments } from './builtins.ts';
import { merging, mergingLike } from './merging.ts';
import type { Perform, Turn } from './turn.ts';

/** An `assign` that has run this often is worth code of its own. */
const OFTEN = 50;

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

export function assigning(assignment: unknown, name: string, withRecipes: boolean): Perform {
  const sources: unknown[] =
    typeof assignment === 'function' ? [assignment] : Object.values(assignment as object);
  let merge = merging(assignment, name);
  let runs = 0;
  return (turn, event, params) => {
    const { io, context } = turn;
    if (runs < OFTEN && ++runs === OFTEN) merge = mergingLike(context, assignment, name) ?? merge;
    const next = merge(argumentsOf(turn, event), params, io);
    if (withRecipes) adopt(next, context);
    turn.context = next;
    if (io.watch !== undefined)
      io.watch.acted({ name, role: 'assign', source: suspectAmong(sources, event) }, next);
  };
}

/** The function that the audit should read. */
function suspectAmong(sources: readonly unknown[], event: EventObject): unknown {
  return (
    sources.find((each) => slipIn({ role: 'assign', source: each }, undefined)) ??
    sources.find((each) => readingOf(each).compared.some((field) => field in event))
  );
}
