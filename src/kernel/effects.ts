import type { EventObject } from 'xstate';
import type { Address, World } from './world.ts';

export interface TimerOptions {
  /** Lets `cancel` find the timer. Setting a name that is in use replaces that timer. */
  readonly name?: string;
  /**
   * States the assumption that this timer outlasts any message's delay, as a failure detector must.
   * The checker fires other timers at any moment, and this one only when no message is in flight.
   */
  readonly patient?: boolean;
}

/** What a carrier, such as a link or a CPU, receives for a message that is routed through it. */
export interface Carry {
  readonly type: 'carry';
  readonly packet: number;
  /** In the carrier's own unit: bytes for a link, microseconds for a CPU. */
  readonly cost: number;
}

/** All that a recipe can do beyond changing its own context. Times are in microseconds. */
export interface Effects<Own extends EventObject = EventObject, Sent extends EventObject = EventObject> {
  readonly self: Address;
  /** Who sent the event being handled: `self` for a timer or an event from outside. */
  readonly sender: Address;
  /** The host's clock. It stands still at 0 in an exhaustive search, where time is logical. */
  readonly now: number;
  /** The true time, which a `skew` leaves alone: for measurements and hardware, not for a protocol's decisions. */
  readonly elapsed: number;
  /** `elapsed`, for code that is known to use it only for metrics, so that a search need not mention it. @internal */
  readonly stopwatch: number;
  /** Everything, for an actor declared an `oracle`; an error for any other. */
  readonly world: World;

  /** Sends a copy of the event. Within a host it arrives in the same step, in order and without fail. */
  send(to: Address, event: Sent): void;
  after(delayMicros: number, event: Own, options?: TimerOptions): void;
  cancel(name: string): void;
  /** As a carrier, passes a packet on to its next stop. */
  forward(packet: number, delayMicros: number): void;
  /** Switches this actor's host off when the step ends. */
  halt(): void;

  /** One of 0 to count - 1. A search tries them all. */
  choose(count: number): number;
  /** An index, in proportion to its weight. A search tries all that weigh more than 0. */
  weighted(weights: readonly number[]): number;
  /** Uniform between 0 and 1, for durations and sizes. A search answers 0.5, so do not branch on it. */
  fraction(): number;
  exponential(mean: number): number;
  /** The next item of this actor's `feed`, or undefined at its end. */
  read(): unknown;

  /** Tells properties and taps what just happened. No actor can hear it. */
  note<N extends EventObject>(note: N): void;
  count(metric: string, amount?: number): void;
  /** Adds a sample to a distribution, such as a latency. */
  observe(metric: string, value: number): void;
  /** Sets a level that is averaged over time: 1 and 0 for busy and idle give a utilisation. */
  level(metric: string, value: number): void;
}
