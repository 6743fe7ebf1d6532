import type { AnyEventObject, AnyStateMachine, AnyStateNode, ContextFrom, StateValue } from 'xstate';
import { InputError } from '../errors.ts';

export type Address = string;

export interface Message<E = AnyEventObject> {
  readonly from: Address;
  readonly to: Address;
  readonly event: E;
}

export interface Note<N = AnyEventObject> {
  readonly by: Address;
  readonly note: N;
}

/** One event as one actor handled it, seen from outside. */
export interface Handling<E = AnyEventObject> extends Message<E> {
  /** A `stop` is a crash or a halt. It and a `start` have no event of the protocol's. */
  readonly purpose: 'message' | 'timer' | 'start' | 'stop';
  /** Set where `to` is a child, which may be gone when the step ends. */
  readonly byChild?: true;
  /** The messages that it sent, within its host and beyond, in order. */
  readonly sent: readonly Message<E>[];
  /** What each `io.read()` gave it, which is undefined at the end of its feed. */
  readonly read: readonly unknown[];
  /** What it counted, observed or set as a level. */
  readonly measured: readonly { readonly metric: string; readonly value: number }[];
  /** Whether the checker, not chance, decided one of its choices. A statistical claim must then start afresh. */
  readonly dictated: boolean;
}

export const stopOf = (address: Address): Handling => ({
  purpose: 'stop',
  from: address,
  to: address,
  event: { type: 'swapmeet.stop' },
  sent: [],
  read: [],
  measured: [],
  dictated: false,
});

export interface ActorView<C = unknown> {
  readonly address: Address;
  readonly host: string;
  readonly machine: AnyStateMachine;
  /** An actor that is down shows the context with which it would restart, and matches no state. */
  readonly up: boolean;
  /** Whether it has reached a final state. */
  readonly done: boolean;
  /** The active states as text, such as `faulting.reading`. */
  readonly state: string;
  readonly context: Readonly<C>;
  /** What it has invoked and spawned, until that is stopped or fails. A child's address is `parent/id`. */
  readonly children: readonly ActorView[];
  matches(state: StateValue): boolean;
  hasTag(tag: string): boolean;
}

/** XState gives all machines without an `id` the same one. `provide` keeps the config. */
export function identityOf({ config }: AnyStateMachine): unknown {
  return config.id ?? config;
}

function hasState({ states }: AnyStateNode, state: StateValue | undefined): boolean {
  const has = (key: string, inner?: StateValue): boolean =>
    Object.hasOwn(states, key) && hasState(states[key] as AnyStateNode, inner);
  if (typeof state !== 'string') return !state || Object.keys(state).every((key) => has(key, state[key]));
  if (has(state)) return true;
  const dot = state.indexOf('.');
  return dot >= 0 && has(state.slice(0, dot), state.slice(dot + 1));
}

function hasTag({ tags, states }: AnyStateNode, tag: string): boolean {
  return tags.includes(tag) || Object.values<AnyStateNode>(states).some((node) => hasTag(node, tag));
}

/** Each actor, followed by its children and theirs. */
export function withDescendants(actors: readonly ActorView[], found: ActorView[] = []): ActorView[] {
  for (const actor of actors) {
    found.push(actor);
    withDescendants(actor.children, found);
  }
  return found;
}

type Cast = Pick<World, 'machines' | 'actors'>;

function anyMachine(world: Cast, asked: ActorView, test: (root: AnyStateNode) => boolean): boolean {
  const has = ({ root }: AnyStateMachine): boolean => test(root);
  return (
    has(asked.machine) ||
    world.machines.some(has) ||
    withDescendants(world.actors).some(({ machine }) => has(machine))
  );
}

/** For a tag that an actor does not have now. A misspelt one would make an invariant about it always hold. */
export function requireTag(world: Cast, asked: ActorView, tag: string): false {
  if (anyMachine(world, asked, (root) => hasTag(root, tag))) return false;
  throw new InputError(`no machine of the system has the tag ${JSON.stringify(tag)}`);
}

/** Likewise for a state. */
export function requireState(world: Cast, asked: ActorView, state: StateValue): false {
  if (hasState(asked.machine.root, state) || anyMachine(world, asked, (root) => hasState(root, state)))
    return false;
  const known = Object.keys(asked.machine.root.states).join(', ') || 'none';
  throw new InputError(
    `no machine of the system has the state ${JSON.stringify(state)} (${asked.address} has ${known}; ` +
      'name a nested one as parent.child)',
  );
}

/**
 * The whole system between two steps, as properties, oracles and pictures see it. Read it, never write.
 * Each list that it gives is the reader's own, to sort or cut.
 */
export abstract class World {
  /** The actors of the system, without their children. */
  abstract readonly actors: readonly ActorView[];
  abstract readonly now: number;
  /** Messages sent and not yet delivered, wherever they wait. */
  abstract readonly inFlight: readonly Message[];
  /** What was noted during the last step. */
  abstract readonly notes: readonly Note[];

  /** Every machine that an actor or a child is known to be able to run. @internal */
  abstract readonly machines: readonly AnyStateMachine[];
  /** The actors that could have children. @internal */
  protected abstract readonly parents: readonly ActorView[];

  private byAddress: Map<Address, ActorView> | undefined;
  private readonly byMachine = new Map<unknown, readonly ActorView[]>();

  /** An actor or a child. Name the machine to get a typed context. */
  actor<M extends AnyStateMachine>(address: Address, machine?: M): ActorView<ContextFrom<M>> {
    this.byAddress ??= new Map(this.actors.map((actor) => [actor.address, actor]));
    const found =
      this.byAddress.get(address) ?? this.descendants().find((child) => child.address === address);
    if (!found) {
      const mayBeChild = this.parents.some((parent) => String(address).startsWith(`${parent.address}/`));
      const advice = mayBeChild
        ? '; a child comes and goes, so look for it in world.all(machine) or among the children of its parent'
        : '';
      throw new InputError(`there is no actor ${JSON.stringify(address)}${advice}`);
    }
    if (machine && identityOf(machine) !== identityOf(found.machine)) {
      throw new InputError(
        found.machine.id === machine.id
          ? `${address} runs another machine; give each an id`
          : `${address} runs the machine ${found.machine.id}, not ${machine.id}`,
      );
    }
    return found as ActorView<ContextFrom<M>>;
  }

  /** The actors and children whose machine has this one's `id`, which includes variants made by `provide`. */
  all<M extends AnyStateMachine>(machine: M): readonly ActorView<ContextFrom<M>>[] {
    const identity = identityOf(machine);
    let found = this.byMachine.get(identity);
    if (!found) {
      found = this.actors.filter((actor) => identityOf(actor.machine) === identity);
      this.byMachine.set(identity, found);
    }
    if (this.parents.length === 0) return found.slice() as readonly ActorView<ContextFrom<M>>[];
    const children = this.descendants().filter((child) => identityOf(child.machine) === identity);
    return found.concat(children) as readonly ActorView<ContextFrom<M>>[];
  }

  /** @internal */
  protected descendants(): readonly ActorView[] {
    const found: ActorView[] = [];
    for (const { children } of this.parents) withDescendants(children, found);
    return found;
  }
}
