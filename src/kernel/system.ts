import type { AnyEventObject, AnyStateMachine, ContextFrom, EventFromLogic, InputFrom } from 'xstate';
import type { StandIn } from './family/stand-in.ts';
import type { Picture } from './picture.ts';
import type { Address } from './world.ts';
import type { Fault, TimedFault } from './faults.ts';
import type { Metrics } from './metrics.ts';
import type { Property } from './properties.ts';
import type { Message, World } from './world.ts';

interface ActorOptions<Input = unknown, Context = unknown, Event = AnyEventObject> {
  readonly input?: Input;
  /** Actors of one host crash together and talk without the network. By default each is its own host. */
  readonly host?: string;
  /** What survives a crash: the input to restart with. Without it the actor restarts from `input`. */
  recover?(context: Context): Input;
  /** What `io.read()` streams. It must start afresh, with the same items, each time it is iterated. */
  readonly feed?: Iterable<unknown>;
  /** Events that may happen at any moment at which the machine would act on them. Timed runs send none. */
  readonly spontaneous?: readonly Event[];
  /** What runs in place of services, by the name that `invoke` or `spawn` gives as `src`, in the machine or any child. */
  readonly standIns?: Readonly<Record<string, StandIn>>;
  /** A timed run ends when all awaited actors are in a final state, or down for good. */
  readonly awaited?: boolean;
  /** Allows `io.world`. Only for ideal baselines: an exhaustive search refuses it. */
  readonly oracle?: boolean;
}

export interface ActorSpec extends ActorOptions {
  readonly machine: AnyStateMachine;
}

/** Declares an actor, with its options checked against the machine's types. */
export function actor<M extends AnyStateMachine>(
  machine: M,
  options: ActorOptions<InputFrom<M>, ContextFrom<M>, EventFromLogic<M>> = {},
): ActorSpec {
  return { machine, ...options };
}

/** A stop on a message's way: the carrier gets a `carry` event, and calls `io.forward` when it is done. */
export interface Hop {
  readonly via: Address;
  readonly cost: number;
}

export interface NetworkSpec {
  /** The delay, in a timed run, of a message between hosts that has no route. 0 by default. */
  readonly latencyMicros?: number;
  /** The carriers of a message between hosts. A search has no time, so it delivers directly. */
  readonly route?: (message: Message) => readonly Hop[] | undefined;
  /** What the checker may do to messages between hosts. By default it reorders them, and no more. */
  readonly order?: 'fifo' | 'unordered';
  readonly lossy?: boolean;
  readonly duplicating?: boolean;
  /**
   * What becomes of a message between hosts for which its receiver has no enabled transition. By default it is
   * delivered to no effect. With `stay` it remains in flight until there is one, in every kind of run.
   */
  readonly unhandled?: 'drop' | 'stay';
}

/** What the checker may do to a system, and how far it looks. */
export interface Exploration {
  /** The kinds of fault that it may inject, beyond those of the network. None by default. */
  readonly faults?: readonly Exclude<Fault['kind'], 'repair' | 'release' | 'send'>[];
  /** How many it may inject in one run; a restart, repair or release is free. 1 by default. */
  readonly maxFaults?: number;
  /** The hosts that may crash, leave or have their clocks skewed. All by default. */
  readonly hosts?: readonly string[];
  /** The actors that may turn slow. All by default. */
  readonly slowable?: readonly Address[];
  /** How far a `skew` may set a clock from the true time, either way. By default it draws from 100 µs to 100 s. */
  readonly maxSkewMicros?: number;
  /** States outside it are neither counted nor explored. */
  readonly boundary?: (world: World) => boolean;
  /**
   * Promises that no actor or property depends on the order within a Map, a Set or an object's fields,
   * so that a search may merge states that differ only in that.
   */
  readonly unorderedCollections?: boolean;
  /** Groups of interchangeable actors or hosts. */
  readonly symmetry?: readonly (readonly Address[])[];
  /** How long a generated run may take to meet its liveness properties after the last fault. */
  readonly settleMicros?: number;
}

/** One definition to time, check and step. */
export interface System {
  readonly actors: Readonly<Record<Address, ActorSpec>>;
  readonly network?: NetworkSpec;
  readonly properties?: readonly Property[];
  readonly explore?: Exploration;
  /** Hosts that are down until they join. */
  readonly offline?: readonly string[];
  readonly timeline?: readonly TimedFault[];
  /** The resolution of virtual time. The default, a nanosecond, lasts for 104 days. */
  readonly tickMicros?: number;
  /** Metrics recorded before this time are left out. */
  readonly warmupMicros?: number;
  /** Ends a timed run at this time. */
  readonly durationMicros?: number;
  /** Ends a timed run once it is true. */
  readonly until?: (metrics: Metrics) => boolean;
  /** A short label for a message in diagrams, where its fields alone would be hard to read. */
  readonly describe?: (event: AnyEventObject) => string | undefined;
  /** What the viewer draws for the system. By default it draws each host's actors and their states. */
  readonly picture?: (world: World) => Picture;
}

/** Whether messages from one actor to another go in turn. Allowing the fault `reorder` lifts that. */
export function keepsOrder({ network, explore }: Pick<System, 'network' | 'explore'>): boolean {
  return network?.order === 'fifo' && !explore?.faults?.includes('reorder');
}
