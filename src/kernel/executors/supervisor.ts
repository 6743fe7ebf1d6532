/** Wraps the actions and guards that XState itself calls, so that they obey the rules as on the fast executor. */
import {
  assign,
  type AnyStateMachine,
  type AnyStateNode,
  type EventObject,
  type MachineContext,
} from 'xstate';
import { blame } from '../rules/blame.ts';
import { refusal } from '../rules/breaches.ts';
import { requireSynchronous, type Lookalike } from '../rules/returns.ts';
import {
  actionPart,
  afterGuard,
  afterRecipe,
  guardPart,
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
export function recipeAction(recipe: Call['run'], part = actionPart()): unknown {
  const unchanged = assign({}) as unknown as Builtin;
  const call = { part, run: recipe, recipe };
  const resolve: Builtin['resolve'] = (scope, snapshot, args) => {
    const { io } = scope.system;
    if (!io) throw new Error('a recipe runs only in a swapmeet simulation');
    const { context, event } = args;
    // XState adds an empty `input` to the first event, which a simulation does not have.
    if (event.type === 'xstate.init') Reflect.deleteProperty(event, 'input');
    const resolved = unchanged.resolve(scope, snapshot, args, undefined, unchanged);
    let lookalike: Lookalike | undefined;
    try {
      resolved[0].context = applyChange(context, event, (draft) => {
        lookalike = judgeReturned(call, recipe(draft, event, io), draft, io);
      });
    } catch (error) {
      throw blame(error, part, io.self, context);
    }
    afterRecipe(call, lookalike, resolved[0].context, event, io);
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
      actions: wrapAll(actions, (action, name) => this.action(action, actionPart(name))),
      guards: wrapAll(guards, (guard, name) => this.guard(guard, guardPart(name))),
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
      actions.map((action) => this.action(action, `${actionPart()} in the state ${node.id}`)) as never;
    node.entry = wrap(node.entry);
    node.exit = wrap(node.exit);
    for (const transition of [...transitionsOf(node), ...(node.type === 'compound' ? [node.initial] : [])]) {
      const { actions, guard } = transition;
      Object.assign(transition, {
        actions: wrap(actions),
        guard: this.guard(guard, `${guardPart()} in the state ${node.id}`),
      });
    }
  }

  private action(action: unknown, part: string): unknown {
    if (typeof action !== 'function') return action;
    const { recipe, assignment, collect, resolve } = action as Parts;
    if (recipe) return recipeAction(recipe, part);
    if (!resolve) return this.plainAction(action as Plain, part);
    if (!assignment && !collect) return action;
    const called = (inner: unknown): unknown =>
      typeof inner === 'function' ? this.called(inner as Plain, part) : inner;
    return variantOf(action, {
      assignment: called(assignment),
      collect: called(collect),
      resolve: (...given) => {
        const resolved = resolve(...given);
        this.io?.watch?.acted(part, resolved[0].context);
        return resolved;
      },
    });
  }

  private plainAction(action: Plain, part: string): Plain {
    const called = this.called(action, part);
    return (args, params) => {
      const given = Object.keys(args).length;
      called(args, params);
      const field = Object.keys(args)[given];
      if (field !== undefined)
        throw refusal('bareRecipe', this.culprit(part), `sets ${field} on its argument`);
      this.io?.watch?.acted(part, args.context);
    };
  }

  private guard(guard: unknown, part: string): unknown {
    if (typeof guard !== 'function') return guard;
    const { check, guards } = guard as Parts;
    if (check)
      return guards ? variantOf(guard, { guards: guards.map((inner) => this.guard(inner, part)) }) : guard;
    const called = this.called(guard as Plain, part);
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
        requireSynchronous(returned, () => this.culprit(part));
        return returned;
      } catch (error) {
        throw blame(error, part, this.io?.self ?? '', args.context);
      }
    };
  }

  private culprit(part: string): string {
    return `${part} of ${this.io?.self}`;
  }
}
