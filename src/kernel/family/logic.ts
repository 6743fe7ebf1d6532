/** The kinds of child: a machine, a reducer, and a service's outcomes. */
import { createMachine, type AnyActorLogic, type AnyEventObject, type AnyStateMachine } from 'xstate';
import type { MachineContext } from 'xstate';
import { isInstance, isRecord } from '../data.ts';
import { START, type Host } from '../executors/calls.ts';
import type { Chart, ChartState, Executor, Local } from '../executors/chart.ts';
import { compile } from '../executors/compile.ts';
import { Failure, type Origin } from '../executors/runtime.ts';
import { RuleError } from '../rules/breaches.ts';
import { requireSynchronous } from '../rules/returns.ts';
import { deeds, readOutcomes, type ServiceOutcome, type StandIn } from './stand-in.ts';

export interface Logic {
  readonly kind: 'machine' | 'reducer' | 'service';
  /** The same in every family of a run. */
  readonly key: string;
  /** The name that it stands in for, if it is a machine that the user wrote as a stand-in. */
  readonly replaces?: string | undefined;
  readonly chart: Chart;
  readonly execute: Executor;
  context(given: Origin): MachineContext;
}

export const isMachine = (logic: unknown): logic is AnyStateMachine =>
  typeof (logic as Partial<AnyStateMachine> | undefined)?.provide === 'function';

/** Only what has a `start` can do anything of its own accord. */
export const isReducer = (logic: unknown): logic is AnyActorLogic =>
  typeof (logic as Partial<AnyActorLogic> | undefined)?.transition === 'function' &&
  !(logic as AnyActorLogic).start;

interface Shell {
  readonly chart: Chart;
  readonly running: ChartState;
  readonly done: ChartState;
}

// A memo of facts about names, which no run can observe.
const shells = new Map<string, Shell>();

/** The statechart that properties and the viewer see for a child that has none. */
function shellFor(id: string): Shell {
  let shell = shells.get(id);
  if (shell) return shell;
  const { chart } = compile(
    createMachine({ id, initial: 'running', states: { running: {}, done: { type: 'final' } } }),
  );
  const placeOf = (value: string): ChartState =>
    chart.intern(chart.machine.resolveState({ value, context: {} }));
  shells.set(id, (shell = { chart, running: placeOf('running'), done: placeOf('done') }));
  return shell;
}

interface Reduced {
  readonly status: string;
  readonly context: MachineContext;
  readonly output?: unknown;
  readonly error?: unknown;
}

export function reducerLogic(name: string, key: string, reducer: AnyActorLogic): Logic {
  const { chart, running, done } = shellFor(name);
  const execute: Executor = (local, _kind, event, io) => {
    local.place = running;
    if (event.type === START) return;
    const { runtime } = io;
    const { self, system } = runtime;
    const scope = { self, system, id: (self as { id: string }).id, emit: runtime.emit.bind(runtime) };
    const before = { status: 'active', output: undefined, error: undefined, context: local.context };
    const after = reducer.transition(before, event, scope as never) as Reduced;
    requireSynchronous(after.context, () => `the reducer of ${io.self}`, io.breaches);
    local.context = after.context;
    io.watch?.acted({ name: 'the reducer', role: 'recipe', source: reducer.config }, after.context);
    if (after.status === 'error') throw new Failure(`${name} failed`, after.error);
    if (after.status !== 'done') return;
    local.place = done;
    runtime.finish(after.output);
  };
  const context: Logic['context'] = ({ input, self }) => {
    const {
      status,
      context: first,
      ...rest
    } = reducer.getInitialSnapshot({ self } as never, input) as Reduced;
    const [extra] = Object.keys(rest).filter((field) => field !== 'output' && field !== 'error');
    if (extra !== undefined || status !== 'active')
      throw new RuleError(
        `${name} is a kind of actor logic that keeps more than a context; give it a stand-in`,
      );
    return first;
  };
  return { kind: 'reducer', key, chart, execute, context };
}

interface ServiceContext {
  readonly input: unknown;
  /** Which outcome it has drawn, and how far it has come in it. */
  outcome: number;
  step: number;
  snapshot?: unknown;
}

/** An input often holds a client or a callback. Those are no part of a state, and a new closure each time would make it endless. */
function dataIn(value: unknown, within: readonly object[] = []): unknown {
  if (typeof value === 'function') return '(a function)';
  if (typeof value !== 'object' || value === null) return value;
  if (isInstance(value) || within.includes(value)) return `(an instance of ${value.constructor?.name})`;
  const inner = (part: unknown): unknown => dataIn(part, [...within, value]);
  if (Array.isArray(value)) return value.map(inner);
  return isRecord(value)
    ? Object.fromEntries(Object.entries(value).map(([key, part]) => [key, inner(part)]))
    : value;
}

/** Draws an outcome as it starts, and sets a timer for each step of it. */
export function serviceLogic(name: string, key: string, standIn: StandIn): Logic {
  const { chart, running, done } = shellFor(name);
  const fixed = typeof standIn === 'function' ? undefined : readOutcomes(name, standIn);
  // A throw in here is no outcome of the service.
  const resolve = (given: unknown, input: unknown): unknown => {
    try {
      return typeof given === 'function' ? given({ input }) : given;
    } catch (cause) {
      throw new RuleError(`the stand-in for ${name} threw ${String(cause)}`, { cause });
    }
  };
  const outcomesFor = (input: unknown): (readonly ServiceOutcome[])[] =>
    fixed ?? readOutcomes(name, resolve(standIn, input));

  const proceed = (context: ServiceContext, input: unknown, io: Host): void => {
    const outcomes = outcomesFor(input);
    if (context.step === 0 && outcomes.length > 1)
      context.outcome = io.weighted(outcomes.map(([first]) => first?.weight ?? 1));
    const step = outcomes[context.outcome]?.[context.step];
    if (!step || 'never' in step) return;
    const deed = deeds.find((each) => each in step) ?? 'output';
    const value = resolve(step[deed], input);
    requireSynchronous(value, () => `the stand-in for ${name}`);
    context.step = step.everyMicros === undefined ? context.step + 1 : 0;
    io.after(step.everyMicros ?? step.afterMicros ?? 0, { type: `service.${deed}`, [deed]: value });
  };

  const react = (local: Local, context: ServiceContext, event: AnyEventObject, io: Host): void => {
    if ('error' in event) throw new Failure(`${name} failed`, event.error);
    if ('output' in event) {
      local.place = done;
      return io.runtime.finish(event.output);
    }
    if ('event' in event) io.runtime.send('#_parent', event.event as AnyEventObject);
    else if ('snapshot' in event) context.snapshot = event.snapshot;
    proceed(context, event.type === START ? event.input : context.input, io);
  };

  const execute: Executor = (local, _kind, event, io) => {
    // What others send it has no effect.
    if (event.type !== START && !(io.sender === io.self && event.type.startsWith('service.'))) return;
    local.place = running;
    react(local, local.context as ServiceContext, event, io);
  };
  const context: Logic['context'] = ({ input }) => ({ input: dataIn(input), outcome: 0, step: 0 });
  return { kind: 'service', key, chart, execute, context };
}
