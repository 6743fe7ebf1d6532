/** Rewires a machine, so that XState calls none of its functions but hands each to a driver. */
import type { AnyMachineSnapshot, AnyStateMachine, AnyStateNode, EventObject } from 'xstate';
import { evaluateGuard } from 'xstate/guards';
import { present } from '../../errors.ts';
import type { Part } from '../rules/delivery-watch.ts';
import { valueOf, type Arguments, type Builtin, type Plain } from './builtins.ts';
import { actionName, guardName, type Test } from './calls.ts';
import { Deeds, type Site } from './deeds.ts';
import { Direct, type Driver } from './driver.ts';
import { mayHold } from './lending.ts';
import { invokesOf, stateNodes, transitionsOf } from './nodes.ts';
import type { Traits } from './traits.ts';
import type { Deed, Perform } from './turn.ts';

/** The fields of XState's built-in guards, of a guard with `params`, and of our recipes' guards. */
interface GuardParts {
  readonly check?: unknown;
  readonly guards?: readonly unknown[];
  readonly params?: unknown;
  readonly test?: Test;
}

/** Hides a guard's computed `params` from XState, which would call them at once. */
class Computed {
  readonly of: Plain;

  constructor(of: Plain) {
    this.of = of;
  }
}

/** XState tells an action or a guard from its name by whether it is a function. */
export const withFields = (fields: object): unknown => Object.assign(() => undefined, fields);

export class Supervisor {
  private driver: Driver | undefined;
  private readonly deeds: Deeds;

  /** Changes the machine, which must be nobody else's. */
  constructor(machine: AnyStateMachine, traits: Traits) {
    this.deeds = new Deeds(machine, traits, (guard, name, turn, event) =>
      this.drive(new Direct(turn), () =>
        evaluateGuard(this.guard(guard, name) as string, {}, event, turn.snapshot as AnyMachineSnapshot),
      ),
    );
    const guards = Object.entries(machine.implementations.guards as object).map(([name, guard]) => [
      name,
      this.guard(guard, guardName(name)),
    ]);
    machine.implementations = { ...machine.implementations, guards: Object.fromEntries(guards) as never };
    for (const node of stateNodes(machine.root)) this.rewire(node);
  }

  drive<T>(driver: Driver, work: () => T): T {
    const outer = this.driver;
    this.driver = driver;
    try {
      return work();
    } catch (error) {
      throw driver.thrown ? driver.thrown.error : error;
    } finally {
      this.driver = outer;
    }
  }

  private get current(): Driver {
    return present(this.driver, 'the driver');
  }

  private rewire(node: AnyStateNode): void {
    const name = `${actionName()} in the state ${node.id}`;
    const wrap = (actions: readonly unknown[], site: Site = { name }): unknown[] =>
      actions.map((action) => this.action(this.deeds.of(action, site)));
    // XState would make each invoked child an actor of its own, so `invoke` becomes the actions that it stands for.
    const invoke = invokesOf(node);
    const builtin = (fields: Builtin): Deed =>
      this.deeds.of(withFields({ ...fields, resolve: true }), { name: `the invoke in the state ${node.id}` });
    const starts = invoke.map(({ id, src, input, systemId, onSnapshot }) =>
      this.action(builtin({ type: '.spawnChild', id, src, input, systemId, syncSnapshot: !!onSnapshot })),
    );
    // A machine that is done stops its children after all its exit actions.
    const stops = invoke.map(({ id }) => this.action(builtin({ type: '.stopChild', actorRef: id }), 'done'));
    Object.defineProperty(node, 'invoke', { value: [] });
    Object.assign(node, {
      entry: [...wrap(node.entry, { name, invoking: invoke.map(({ id }) => id) }), ...starts],
      exit: [...wrap(node.exit), ...stops],
      output: node.output === undefined ? undefined : this.output(node),
    });
    for (const transition of [...transitionsOf(node), ...(node.config.initial ? [node.initial] : [])]) {
      Object.assign(transition, {
        actions: wrap(transition.actions),
        guard: this.guard(transition.guard, `${guardName()} in the state ${node.id}`),
      });
    }
  }

  private action(deed: Deed, unless?: AnyMachineSnapshot['status']): unknown {
    return withFields({
      resolve: (
        _scope: unknown,
        snapshot: AnyMachineSnapshot,
        { event }: Arguments,
        _params: unknown,
        _action: unknown,
        { internalQueue }: { internalQueue: EventObject[] },
      ) => [snapshot.status === unless ? snapshot : this.current.act(deed, snapshot, event, internalQueue)],
    });
  }

  private output({ id, output, parent }: AnyStateNode): Plain {
    const name = `the output of the state ${id}`;
    const perform: Perform = (turn, event) => {
      const value = valueOf(output, name, turn, event);
      turn.give(value, typeof output === 'function' && mayHold(value));
      if (!parent) turn.runtime.finish(value);
    };
    const deed: Deed = { name, effect: 'none', perform };
    return ({ event }) => this.current.output(deed, event);
  }

  private guard(guard: unknown, name: string): unknown {
    const { check, guards, params, test } = (guard ?? {}) as GuardParts;
    if (typeof guard !== 'function')
      return typeof params === 'function'
        ? { ...(guard as object), params: new Computed(params as Plain) }
        : guard;
    if (check) return withFields({ ...guard, guards: guards?.map((inner) => this.guard(inner, name)) });
    const part: Part = { name, role: test ? 'test' : 'guard', source: test ?? guard };
    const testWith =
      (given: unknown): Test =>
      (context, event) => {
        const args = { context, event };
        return (guard as Plain)(args, given instanceof Computed ? given.of(args) : given);
      };
    return ({ event }: Arguments, given: unknown) => this.current.test(test ?? testWith(given), part, event);
  }
}
