/** What each kind of action does. Both executors run these; tests hold them to XState's `createActor`. */
import type { AnyStateMachine, EventObject } from 'xstate';
import type { Part } from '../rules/delivery-watch.ts';
import { Image } from '../rules/image.ts';
import type { Lookalike } from '../rules/returns.ts';
import { readingOf } from '../rules/source.ts';
import { preview } from '../values.ts';
import { assigning } from './assigning.ts';
import {
  argumentsOf,
  enqueuerOf,
  requireNoPromise,
  resultOf,
  valueOf,
  type Builtin,
  type Plain,
} from './builtins.ts';
import { actionName, afterAction, judgeReturned, START, type Recipe } from './calls.ts';
import { applyChange } from './drafts.ts';
import { actionMayHold, fieldsMayHold, Loans } from './lending.ts';
import { nameOf } from './nodes.ts';
import { Malformed, type Dispatch } from './runtime.ts';
import type { Traits } from './traits.ts';
import type { Deed, Perform, Turn } from './turn.ts';

type Check = (guard: unknown, name: string, turn: Turn, event: EventObject) => boolean;

/** Where an action stands: its name if it is inline, and the children that its state invokes after it. */
export interface Site {
  readonly name: string;
  readonly invoking?: readonly string[] | undefined;
}

/** Immer and its checks take time in proportion to a context. From this many values on, that is worth a word. */
const LARGE = 1000;

function recipeDeed(recipe: Recipe, name: string, loans: Loans | undefined): Deed {
  const part: Part = { name, role: 'recipe', source: recipe };
  const { touched } = readingOf(recipe);
  const perform: Perform = (turn, event) => {
    const { io, context } = turn;
    let lookalike: Lookalike | undefined;
    const change = (draft: typeof context): void => {
      lookalike = judgeReturned(part, recipe(draft, event, io), draft, io);
    };
    const isLent = !turn.drafts && (loans?.reach(touched) || (turn.isHeld && touched?.length !== 0));
    if (isLent && event.type !== START && new Image([['', context]], LARGE).size > LARGE)
      io.breaches.report('drafted', { name: `${name} of ${io.self}`, kind: name }, () => 'runs under Immer');
    if (turn.drafts || isLent) turn.context = applyChange(context, event, recipe, change);
    else change(context);
    afterAction(part, lookalike, turn.context, event, io);
  };
  return { name, effect: 'change', perform, recipe: loans ? undefined : recipe };
}

function plainDeed(action: Plain, name: string): Deed {
  const part: Part = { name, role: 'action', source: action };
  const perform: Perform = (turn, event, params) => {
    const { io, context } = turn;
    const args = argumentsOf(turn, event);
    // At a start it may be put off, and must then see the context as it is now.
    turn.isHeld ||= turn.event.type === START;
    io.runtime.execute(() =>
      afterAction(part, judgeReturned(part, action(args, params), context, io), context, event, io),
    );
  };
  return { name, effect: 'none', perform };
}

function eventOf(given: unknown, name: string, turn: Turn, cause: EventObject, params: unknown): EventObject {
  const event = resultOf(given, name, turn, cause, params) as EventObject | undefined;
  if (typeof event?.type === 'string') return event;
  requireNoPromise(event, name, turn.io);
  throw new Malformed(`${name} gives ${preview(event)} for an event, which needs a type: { type: '…' }`);
}

export class Deeds {
  private readonly actions: Readonly<Record<string, unknown>>;
  private readonly delays: Readonly<Record<string, unknown>>;
  private readonly check: Check;
  /** Only for a machine that could lend an object to a recipe, whether of its own or one that it enqueues. */
  private readonly loans: Loans | undefined;

  constructor({ implementations }: AnyStateMachine, traits: Traits, check: Check) {
    this.actions = implementations.actions;
    this.delays = implementations.delays;
    this.loans = traits.mayHaveRecipes && traits.lends ? new Loans(traits.readsSnapshots) : undefined;
    this.check = check;
  }

  /** For an action as a statechart lists it: a name, a name with `params`, or a function. */
  of(reference: unknown, site: Site): Deed {
    const type = nameOf(reference);
    if (type === undefined) return this.implement(reference as Builtin | undefined, site);
    const name = actionName(type);
    const action = this.actions[type] as Builtin | undefined;
    const deed = this.implement(action, { name, invoking: site.invoking });
    const { params } = reference as { params?: unknown };
    if (params === undefined || action?.recipe) return deed;
    const perform: Perform = (turn, event) => deed.perform(turn, event, valueOf(params, name, turn, event));
    return { name, effect: deed.effect, perform };
  }

  private implement(action: Builtin | undefined, site: Site): Deed {
    const { name } = site;
    if (!action) {
      const perform = (): never => {
        throw new Malformed(`${name} is not implemented; give it with machine.provide({ actions })`);
      };
      return { name, effect: 'none', perform };
    }
    if (action.recipe) return recipeDeed(action.recipe, name, this.loans);
    return action.resolve ? this.builtin(action, site) : plainDeed(action as Plain, name);
  }

  private builtin(action: Builtin, site: Site): Deed {
    const { name } = site;
    const { sendId } = action;
    const delay = typeof action.delay === 'string' ? this.delays[action.delay] : action.delay;
    const deed = (effect: Deed['effect'], perform: Perform): Deed => ({ name, effect, perform });
    // Some versions of XState spell the prefix otherwise.
    switch (action.type?.slice(action.type.indexOf('.') + 1)) {
      case 'assign':
        return deed('change', assigning(action.assignment, name, this.loans));
      case 'raise':
        return deed(typeof delay === 'number' ? 'none' : 'open', this.raising(action, delay, name));
      case 'sendTo':
        return deed('none', this.sending(action, delay, site));
      case 'reply':
        return deed('none', (turn, event, params) =>
          turn.runtime.reply(turn.io.sender, eventOf(action.event, name, turn, event, params)),
        );
      case 'enqueueActions':
        return deed('open', this.enqueuing(action.collect as Plain, site));
      case 'cancel':
        return deed('none', (turn, event, params) =>
          turn.runtime.cancel(valueOf(sendId, name, turn, event, params) as string),
        );
      case 'emit':
        return deed('none', (turn, event, params) =>
          turn.runtime.emit(eventOf(action.event, name, turn, event, params)),
        );
      case 'log':
        return deed('none', (turn, event, params) => {
          const value = valueOf(action.value, name, turn, event, params);
          turn.io.note({ type: 'log', values: action.label ? [action.label, value] : [value] });
        });
      case 'spawnChild':
        return deed('change', (turn, event) => {
          const id = valueOf(action.id, name, turn, event) as string | undefined;
          const input = valueOf(action.input, name, turn, event);
          const { src, systemId, syncSnapshot } = action;
          turn.runtime.spawn(src, { id, input, systemId, syncSnapshot });
        });
      case 'stopChild':
        return deed('change', (turn, event, params) =>
          turn.runtime.stop(valueOf(action.actorRef, name, turn, event, params)),
        );
      default:
        return deed('open', this.foreign(action, site));
    }
  }

  private raising({ event: given, id }: Builtin, delay: unknown, name: string): Perform {
    return (turn, cause, params) => {
      const event = eventOf(given, name, turn, cause, params);
      const delayMillis = valueOf(delay, name, turn, cause, params);
      if (typeof delayMillis === 'number') turn.runtime.raise(event, delayMillis, id as string);
      else turn.give(event, typeof given === 'function' && fieldsMayHold(event));
    };
  }

  private sending({ event: given, to, id }: Builtin, delay: unknown, { name, invoking }: Site): Perform {
    const fixed: Dispatch = { delayMillis: delay, name: id as string, invoking };
    return (turn, cause, params) => {
      const { runtime } = turn;
      const event = eventOf(given, name, turn, cause, params);
      const dispatch =
        typeof delay === 'function'
          ? { ...fixed, delayMillis: valueOf(delay, name, turn, cause, params) }
          : fixed;
      runtime.aim();
      runtime.send(resultOf(to, name, turn, cause, params), event, dispatch);
    };
  }

  private enqueuing(collect: Plain, site: Site): Perform {
    const { name } = site;
    const part: Part = { name, role: 'recipe', source: collect };
    return (turn, event, params) => {
      const actions: unknown[] = [];
      const check = (guard: unknown): boolean => this.check(guard, `a guard in ${name}`, turn, event);
      const args = Object.assign(argumentsOf(turn, event), { enqueue: enqueuerOf(actions), check });
      requireNoPromise(collect(args, params), name, turn.io);
      turn.io.watch?.acted(part, turn.context);
      const { isHeld, values } = turn;
      const known = values.length;
      turn.isHeld ||= this.loans !== undefined && actions.some(actionMayHold);
      for (const action of actions) turn.perform(this.of(action, site), event);
      if (turn.values.length === known && turn.event.type !== START) turn.isHeld = isHeld;
    };
  }

  /** A built-in action that a later XState or a library has added resolves itself. */
  private foreign(action: Builtin, site: Site): Perform {
    return (turn, event, params) => {
      const { runtime } = turn;
      const { self, system } = runtime;
      const scope = { self, system, defer: runtime.later.bind(runtime), emit: runtime.emit.bind(runtime) };
      const snapshot = { ...turn.snapshot, context: turn.context };
      const args = argumentsOf(turn, event);
      const [next = snapshot, resolved, actions = []] =
        action.resolve?.(scope, snapshot, args, params, action, {
          internalQueue: { push: (raised: unknown) => turn.give(raised, true) },
        }) ?? [];
      turn.changed ||= next !== snapshot;
      this.loans?.note(next.context, turn.context);
      turn.context = next.context;
      action.execute?.(scope, resolved);
      for (const inner of actions) turn.perform(this.of(inner, site), event);
    };
  }
}
