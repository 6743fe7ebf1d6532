import type { EventObject } from 'xstate';
import type { Audience } from '../performer.ts';
import type { Address } from '../world.ts';
import type { Casting } from './casting.ts';
import type { Head } from './head.ts';
import type { Logic } from './logic.ts';
import type { Household, Member } from './member.ts';
import type { Reference, Switchboard } from './reference.ts';
import type { Mentions, Register } from './register.ts';
import type { Jury } from './snapshots.ts';
import type { Timers } from './timers.ts';

interface Exchange extends Switchboard, Jury {
  lookUp(address: Address): Reference | undefined;
  knows(address: Address): boolean;
}

/** A family, as its members' actions need it. */
export interface Kin extends Household {
  readonly head: Head;
  readonly audience: Audience;
  readonly root: Member;
  readonly system: object;
  readonly children: Register;
  readonly timers: Timers;
  readonly casting: Casting;
  readonly switchboard: Exchange;
  /** What `system.get` last failed to find. */
  missed: string | undefined;
  /** For work of the kernel's, whose errors end the run. */
  strictly<T>(work: () => T): T;
  shareEvent<E extends EventObject>(event: E, from: Member): E;
  mentions(): Mentions;
  makeChild(reference: Reference, logic: Logic): Member;
  find(address: Address): Member | undefined;
}
