import type { EventObject } from 'xstate';
import { readingOf, slipIn } from '../rules/source.ts';
import type { Arguments } from './builtins.ts';
import type { Loans } from './lending.ts';
import { merging, mergingLike } from './merging.ts';
import type { Perform, Turn } from './turn.ts';

/** An `assign` that has run this often is worth code of its own. */
const OFTEN = 50;

function argumentsOf({ context, runtime }: Turn, event: EventObject): Arguments {
  const { self, system } = runtime;
  return { context, event, spawn: runtime.spawnerFor(context, event), self, system } as Arguments;
}

export function assigning(assignment: unknown, name: string, loans: Loans | undefined): Perform {
  const sources: unknown[] =
    typeof assignment === 'function' ? [assignment] : Object.values(assignment as object);
  let merge = merging(assignment, name);
  let runs = 0;
  return (turn, event, params) => {
    const { io, context } = turn;
    if (runs < OFTEN && ++runs === OFTEN) merge = mergingLike(context, assignment, name) ?? merge;
    const next = merge(argumentsOf(turn, event), params, io);
    loans?.note(next, context);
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
