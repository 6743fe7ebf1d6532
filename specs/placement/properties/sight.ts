/** What the parts of the reference model are shown. */
import type { PlacementMessage } from '../../../actors/placement/messages.ts';
import type { Address, Handling, World } from '../../../src/index.ts';
import type { Claim } from './claims.ts';

export type Command =
  | { type: 'move' | 'checkpoint'; pid: number }
  | { type: 'dehog' }
  | { type: 'migrate'; pid: number; from?: string; to?: string };

export type Seen =
  PlacementMessage | Command | { type: 'turn' | 'timeout' } | { type: 'audit'; atMicros: number };

export interface Step {
  readonly world: World;
  refute(claim: Claim, reason: string): void;
}

export type Sight = Handling<Seen>;

export function hostOf(address: Address): string {
  const dot = address.indexOf('.');
  return dot < 0 ? address : address.slice(0, dot);
}

/** Empty for the actor that bears its host's name. */
export const roleOf = (address: Address): string => address.slice(hostOf(address).length + 1);

export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, fresh: () => Value): Value {
  const value = map.get(key) ?? fresh();
  map.set(key, value);
  return value;
}
