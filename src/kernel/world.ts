import type { AnyEventObject, AnyStateMachine, ContextFrom, StateValue } from 'xstate';
import { InputError } from '../errors.ts';
import type { Address } from './effects.ts';

export interface Message<E = AnyEventObject> {
  readonly from: Address;
  readonly to: Address;
  readonly event: E;
}

export interface Note<N = AnyEventObject> {
  readonly by: Address;
  readonly note: N;
}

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
  matches(state: StateValue): boolean;
}

/** The whole system between two steps, as properties, oracles and pictures see it. Read it, never write. */
export abstract class World {
  abstract readonly actors: readonly ActorView[];
  abstract readonly now: number;
  /** Messages sent and not yet delivered, wherever they wait. */
  abstract readonly inFlight: readonly Message[];
  /** What was noted during the last step. */
  abstract readonly notes: readonly Note[];

  private byAddress: Map<Address, ActorView> | undefined;
  private readonly byMachine = new Map<string, readonly ActorView[]>();

  /** Name the machine to get a typed context. */
  actor<M extends AnyStateMachine>(address: Address, machine?: M): ActorView<ContextFrom<M>> {
    this.byAddress ??= new Map(this.actors.map((actor) => [actor.address, actor]));
    const found = this.byAddress.get(address);
    if (!found) throw new InputError(`there is no actor ${JSON.stringify(address)}`);
    if (machine && machine.id !== found.machine.id) {
      throw new InputError(`${address} runs the machine ${found.machine.id}, not ${machine.id}`);
    }
    return found as ActorView<ContextFrom<M>>;
  }

  /** The actors whose machine has this one's `id`, which includes variants made by `provide`. */
  all<M extends AnyStateMachine>(machine: M): readonly ActorView<ContextFrom<M>>[] {
    let found = this.byMachine.get(machine.id);
    if (!found) {
      found = this.actors.filter((actor) => actor.machine.id === machine.id);
      this.byMachine.set(machine.id, found);
    }
    return found as readonly ActorView<ContextFrom<M>>[];
  }
}
