import type { AnyEventObject } from 'xstate';
import type { Address } from './world.ts';

/** Links from every host in `from` to every host in `to`, and back unless `oneWay`. A side left out is all. */
export interface Links {
  readonly from?: readonly string[] | undefined;
  readonly to?: readonly string[] | undefined;
  readonly oneWay?: boolean | undefined;
}

export type NetworkFault =
  /** A partition loses what is sent across it, and what was in flight and arrives while it lasts. */
  | ({ readonly kind: 'partition' | 'repair' } & Links)
  /** A hold keeps messages back until their release. */
  | ({ readonly kind: 'hold' | 'release' } & Links)
  /** Every later message takes this much longer (`delay`), or up to this much at random (`reorder`). 0 ends it. */
  | { readonly kind: 'delay' | 'reorder'; readonly micros: number }
  | { readonly kind: 'loss' | 'duplication'; readonly probability: number };

/** Something done to a system from outside: by a timeline, the checker or a person stepping. */
export type Fault =
  | NetworkFault
  /** `join` starts a host that began offline. `leave` asks its actors to wind up, and one to `halt`. */
  | { readonly kind: 'crash' | 'restart' | 'join' | 'leave'; readonly host: string }
  /** Stretches the actor's later timers, as for a slow disk. A factor of 1 ends it. */
  | { readonly kind: 'slow'; readonly actor: Address; readonly factor: number }
  /** Sets the host's `io.now` this far ahead of the true time, or behind if negative. 0 ends it. */
  | { readonly kind: 'skew'; readonly host: string; readonly offsetMicros: number }
  /** A command, or one of the actor's spontaneous events. */
  | { readonly kind: 'send'; readonly to: Address; readonly event: AnyEventObject };

export interface TimedFault {
  readonly atMicros: number;
  readonly fault: Fault;
}

/** By kind, the fields that a fault must have. */
export const neededFields: Readonly<Record<Fault['kind'], readonly string[]>> = {
  ...{ crash: ['host'], restart: ['host'], join: ['host'], leave: ['host'] },
  ...{ partition: [], repair: [], hold: [], release: [] },
  ...{ delay: ['micros'], reorder: ['micros'], loss: ['probability'], duplication: ['probability'] },
  ...{ slow: ['actor', 'factor'], skew: ['host', 'offsetMicros'], send: ['to', 'event'] },
};
