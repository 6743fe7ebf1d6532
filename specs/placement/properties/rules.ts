/** The promises' figures, worked out from the settings and from the manual. */
import type { Advice } from '../../../actors/placement/messages.ts';
import type { Address } from '../../../src/index.ts';
import type { Parameters } from '../parameters.ts';

export type Decider = 'lsh' | 'bal' | 'shell';

export interface Settings extends Parameters {
  readonly machines: number;
  readonly hog: number;
  /** Those whose guard a variant has replaced. When they move a process is then their own affair. */
  readonly ownRules: readonly Decider[];
}

export interface Rules extends Settings {
  readonly hosts: readonly string[];
  readonly tables: readonly Address[];
  readonly placesInitially: boolean;
  /** Infinite where `bal` does not run. */
  readonly balanceAboveLoad: number;
}

export const answerMicros = 5e6;
/** The part of dumping or restarting that the Ethernet and the disk take. */
const transferMicros = 170e3;
export const lessTransfer = (costMicros: number): number => Math.max(0, costMicros - transferMicros);

export function rulesOf(settings: Settings): Rules {
  const { machines, strategy, loadTables, highLoad } = settings;
  const hosts = Array.from({ length: machines }, (_, index) => `m${index}`);
  return {
    ...settings,
    hosts,
    tables: loadTables === 'shared' ? ['ethernet.loads'] : hosts.map((host) => `${host}.loads`),
    placesInitially: strategy === 'initial' || strategy === 'both',
    balanceAboveLoad: { none: Infinity, initial: Infinity, migration: 1, both: 1, 'high-load': highLoad }[
      strategy
    ],
  };
}

/** Where a process should go on this advice, if anywhere. A rule of one's own is as good as what it `chose`. */
export function destinationOn(
  { load, target, targetLoad }: Advice,
  { ownRules }: Rules,
  decider: Decider,
  chose: boolean,
): string | undefined {
  const moves = ownRules.includes(decider) ? chose : Math.round(10 * (load - targetLoad)) >= 10;
  return moves ? target : undefined;
}
