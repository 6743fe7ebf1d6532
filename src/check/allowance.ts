import { InputError } from '../errors.ts';
import type { Address } from '../kernel/world.ts';
import { keepsOrder, type Exploration, type System } from '../kernel/system.ts';
import { requireKnown } from '../kernel/validate.ts';

export type FaultKind = NonNullable<Exploration['faults']>[number];

const faultKinds: readonly FaultKind[] = [
  ...(['crash', 'restart', 'join', 'leave', 'partition', 'hold'] as const),
  ...(['delay', 'reorder', 'loss', 'duplication', 'slow', 'skew'] as const),
];

/** What a system lets the checker do to it, with the defaults filled in. */
export interface Allowance {
  readonly kinds: readonly FaultKind[];
  readonly maxFaults: number;
  readonly everyHost: readonly string[];
  /** Those that may crash, leave or be skewed. */
  readonly hosts: readonly string[];
  readonly slowable: readonly Address[];
  readonly maxSkewMicros: number | undefined;
  readonly fifo: boolean;
  readonly lossy: boolean;
  readonly duplicating: boolean;
}

export function allowance({ actors, network, explore = {}, offline = [] }: System): Allowance {
  const addresses = Object.keys(actors);
  const everyHost = [...new Set(addresses.map((address) => actors[address]?.host ?? address))];
  const { faults: kinds = [], maxFaults = 1, hosts = everyHost, slowable = addresses } = explore;
  requireKnown('explore.faults', kinds, faultKinds);
  requireKnown('explore.hosts', explore.hosts ?? [], everyHost);
  requireKnown('explore.slowable', explore.slowable ?? [], addresses);
  requireKnown('offline', offline, everyHost);
  if (!(Number.isInteger(maxFaults) && maxFaults >= 0))
    throw new InputError(`explore.maxFaults must be a whole number, 0 or more, not ${maxFaults}`);
  const { maxSkewMicros } = explore;
  if (maxSkewMicros !== undefined && !(Number.isFinite(maxSkewMicros) && maxSkewMicros >= 0))
    throw new InputError(`explore.maxSkewMicros must be a number, 0 or more, not ${maxSkewMicros}`);
  const fifo = keepsOrder({ network, explore });
  const { lossy = false, duplicating = false } = network ?? {};
  return { kinds, maxFaults, everyHost, hosts, slowable, maxSkewMicros, fifo, lossy, duplicating };
}
