import type { EventObject } from 'xstate';
import type { TimerOptions } from '../effects.ts';
import type { Host } from '../executors/calls.ts';
import type { EventKind } from '../executors/chart.ts';
import type { Performer } from '../performer.ts';
import type { ActorSpec } from '../system.ts';
import type { Address } from '../world.ts';
import type { Testimony } from './visit.ts';

/** An actor of the system, as its family needs it: all that leaves the family goes through it. */
export interface Head extends Performer, Omit<Host, 'watch'> {
  readonly spec: ActorSpec;
  /** Whether all its events go through its family. */
  readonly heads: boolean;
  /** Set if observers want to know what the event in hand leads to. */
  readonly testimony: Testimony | undefined;
  sendAs(from: Address, to: Address, event: EventObject): void;
  setTimer(delayMicros: number, kind: EventKind, event: EventObject, options?: TimerOptions): void;
  noteAs(by: Address, note: EventObject): void;
}
