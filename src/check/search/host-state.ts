/** A step is atomic within a host, so a search keeps each host's distinct states, and memoises their steps. */
import type { Handling, Note } from '../../kernel/world.ts';
import type { Pool } from './keys.ts';
import type { LocalState, Member, Reaction } from './member.ts';
import type { Signal } from './signals.ts';

export interface Host {
  readonly index: number;
  readonly name: string;
  readonly members: Member[];
  readonly states: Pool<HostState>;
}

export interface HostState {
  readonly id: number;
  readonly host: Host;
  /** `offline` is down, and has never been up. */
  readonly power: 'up' | 'down' | 'offline';
  /** In the order of the host's members. */
  readonly locals: readonly LocalState[];
  readonly timers: readonly Signal[];
  /** By signal, or by `faultKeys`. */
  readonly steps: Map<number, readonly HostStep[]>;
  spontaneous: readonly Signal[] | undefined;
}

export interface HostStep {
  /** Of each host that took part. Only the first step of a run has more than one. */
  readonly next: readonly HostState[];
  readonly sends: readonly Signal[];
  readonly notes: readonly Note[];
  /** Empty unless the system has observers. */
  readonly handlings: readonly Handling[];
  readonly choices: readonly number[];
  /** The timers that it cancelled, even if it set them again. */
  readonly cancelled: readonly Signal[];
  readonly thrown: Reaction['thrown'];
  /** Whether it changes, sends and notes nothing, and no observer sees it. */
  readonly inert: boolean;
}
