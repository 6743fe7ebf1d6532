/** Wraps the actions and guards that XState itself calls, so that they obey the rules as on the fast executor. */
import {
  assign,
  type AnyStateMachine,
  type AnyStateNode,
  type EventObject,
  type MachineContext,
} from 'xstate';
import { blame } from '../rules/blame.ts';
import type { Part } from '../rules/delivery-watch.ts';
import { requireSynchronous, type Lookalike } from '../rules/returns.ts';
import { slipIn } from '../rules/source.ts';
import {
  actionName,
  afterGuard,
  afterAction,
  guardName,
  judgeReturned,
  type Call,
  type Host,
} from './calls.ts';
import { applyChange } from './drafts.ts';
import { stateNodes, transitionsOf } from './nodes.ts';

interface Arguments {
  readonly context: MachineContext;
  readonly event: EventObject;
}

type Plain = (args: Arguments, params: unknown) => unknown;

/** The fields of XState's built-in actions and guards, and of our recipes. */
interface Parts {
  readonly recipe?: Call['run'];
  readonly assignment?: unknown;
  readonly collect?: unknown;
  readonly guards?: readonly unknown[];
  readonly check?: unknown;
  readonly test?: unknown;
  resolve?(
    scope: { system: { io?: Host } },
    snapshot: unknown,
    args: Arguments,
    ...rest: unknown[]
  ): [{ context: MachineContext }, ...unknown[]];
}

type Builtin = Required<Pick<Parts, 'resolve'>>;

/** XState tells an action from its name by whether it is a function. */
const variantOf = (original: object, changes: Parts): unknown =>
  Object.assign(() => undefined, original, changes);

/** An XState action that runs a recipe. It replaces the context, since `assign` would bring a deleted field back. */
export function recipeAction(recipe: Call['run'], part = actionName()): unknown {
  const unchanged = assign({}) as unknown as Builtin;
  const call: Part = { name: part, role: 'recipe', source: recipe };
  const resolve: Builtin['resolve'] = (scope, snapshot, args) => {
    const { io } = scope.system;
    if (!io) throw new Error('a recipe runs only in a swapmeet simulation');
    const { context, event } = args;
    // XState adds an empty `input` to the first event, which a simulation does not have.
    if (event.type === 'xstate.init') Reflect.deleteProperty(event, 'input');
    const resolved = unchanged.resolve(scope, snapshot, args, undefined, unchanged);
    let lookalike: Lookalike | undefined;
    try {
      resolved[0].context = applyChange(context, event, recipe, (draft) => {
        lookalike = judgeReturned(call, recipe(draft, event, io), draft, io);
      });
    } catch (error) {
      throw blame(error, part, io.self, context);
    }
    afterAction(call, lookalike, resolved[0].context, event, io);
    return resolved;
  };
  return variantOf(unchanged, { recipe, resolve });
}

export class Supervisor {
  /** The actor whose event is being handled. XState gives a guard no way to reach it. */
  private io: Host | undefined;
  /** XState rewords what a guard throws, and drops the original. */
  private thrown: { readonly error: unknown } | undefined;

  /** Changes the machine, which must be nobody else's. */
  constructor(machine: AnyStateMachine) {
    const { actions, guards } = machine.implementations as Record<'actions' | 'guards', object>;
    const wrapAll = (parts: object, wrap: (part: unknown, name: string) => unknown): Record<string, never> =>
      Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, wrap(part, name) as never]));
    machine.implementations = {
      ...machine.implementations,
      actions: wrapAll(actions, (action, name) => this.action(action, actionName(name))),
      guards: wrapAll(guards, (guard, name) => this.guard(guard, guardName(name))),
    };
    for (const node of stateNodes(machine.root)) this.wrapInline(node);
  }

  during<T>(io: Host, work: () => T): T {
    const outer = this.io;
    this.io = io;
    try {
      return work();
    } catch (error) {
      throw this.thrown ? this.thrown.error : error;
    } finally {
      this.io = outer;
      this.thrown = undefined;
    }
  }

  private wrapInline(node: AnyStateNode): void {
    const wrap = (actions: readonly unknown[]): never =>
      actions.map((action) => this.action(action, `${actionName()} in the state ${node.id}`)) as never;
    node.entry = wrap(node.entry);
    node.exit = wrap(node.exit);
    for (const transition of [...transitionsOf(node), ...(node.type === 'compound' ? [node.initial] : [])]) {
      const { actions, guard } = transition;
      Object.assign(transition, {
        actions: wrap(actions),
        guard: this.guard(guard, `${guardName()} in the state ${node.id}`),
      });
    }
  }

  private action(action: unknown, part: string): unknown {
    if (typeof action !== 'function') return action;
    const { recipe, assignment, collect, resolve } = action as Parts;
    if (recipe) return recipeAction(recipe, part);
    if (!resolve) return this.plainAction(action as Plain, part);
    if (collect) return variantOf(action, { collect: this.collecting(collect as Plain, part) });
    if (!assignment) return action;
    const called = (inner: unknown): unknown =>
      typeof inner === 'function' ? this.called(inner as Plain, part) : inner;
    const fields = Object.entries(assignment).map(([field, value]) => [field, called(value)]);
    const sources: unknown[] = typeof assignment === 'function' ? [assignment] : Object.values(assignment);
    return variantOf(action, {
      assignment: typeof assignment === 'function' ? called(assignment) : Object.fromEntries(fields),
      resolve: (...given) => {
        const resolved = resolve(...given);
        const source = sources.find((each) => slipIn({ role: 'assign', source: each }, undefined));
        this.io?.watch?.acted({ name: part, role: 'assign', source }, resolved[0].context);
        return resolved;
      },
    });
  }

  /** The function of an `enqueueActions`, whose actions and guards appear only as it runs. */
  private collecting(collect: Plain, part: string): Plain {
    const called = this.called(collect, part);
    return (args, params) => {
      const given = args as Arguments & { enqueue(action: unknown): void; check(guard: unknown): boolean };
      const enqueue = (action: unknown): void => given.enqueue(this.action(action, part));
      Object.assign(enqueue, given.enqueue, { assign: (change: object) => enqueue(assign(change)) });
      const check = (guard: unknown): boolean => given.check(this.guard(guard, `a guard in ${part}`));
      called({ ...given, enqueue, check } as Arguments, params);
      this.io?.watch?.acted({ name: part, role: 'recipe', source: collect }, args.context);
    };
  }

  private plainAction(action: Plain, name: string): Plain {
    const part: Part = { name, role: 'action', source: action };
    const called = this.called(action, name);
    return (args, params) => {
      const { context, event } = args;
      const returned = called(args, params);
      const { io } = this;
      if (io) afterAction(part, judgeReturned(part, returned, context, io), context, event, io);
    };
  }

  private guard(guard: unknown, name: string): unknown {
    if (typeof guard !== 'function') return guard;
    const { check, guards, test } = guard as Parts;
    if (check)
      return guards ? variantOf(guard, { guards: guards.map((inner) => this.guard(inner, name)) }) : guard;
    const part: Part = { name, role: test ? 'test' : 'guard', source: test ?? guard };
    const called = this.called(guard as Plain, name);
    return (args: Arguments, params: unknown) => {
      try {
        const outcome = called(args, params);
        if (this.io) afterGuard(part, outcome, this.io);
        return outcome;
      } catch (error) {
        this.thrown = { error };
        throw error;
      }
    };
  }

  private called(inner: Plain, part: string): Plain {
    return (args, params) => {
      try {
        const returned = inner(args, params);
        requireSynchronous(returned, () => `${part} of ${this.io?.self}`, this.io?.breaches);
        return returned;
      } catch (error) {
        throw blame(error, part, this.io?.self ?? '', args.context);
      }
    };
  }
}
