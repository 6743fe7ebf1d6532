/** What the parts that judge the daemons' conduct have in common. */
import type { MigrationRequest } from '../../../actors/placement/messages.ts';
import type { Address } from '../../../src/index.ts';
import type { Decline } from './declines.ts';
import type { Duties } from './duties.ts';
import type { Ledger } from './ledger.ts';
import type { Processor } from './processors.ts';
import type { Rules } from './rules.ts';
import type { Step } from './sight.ts';

export interface Audit extends Step {
  readonly rules: Rules;
  readonly duties: Duties;
  /** Those of this step. */
  readonly declines: Decline[];
  readonly ledger: Ledger;
  /** By machine. */
  readonly processors: Map<string, Processor>;
}

export const toRequest = (desk: Address, { pid, to, typedOn }: MigrationRequest): string =>
  `ask ${desk} to restart process ${pid} on ${to}, as typed on ${typedOn}`;

export const toProbe = (host: string): string => `ask ${host} whether it is up`;
export const toShun = (host: string): string => `report that ${host} is silent`;

/** Adds a turn to the last two. One that is late may come just before the next, but three must outlast a period. */
export function isTooOften(turnsMicros: number[], nowMicros: number, periodMicros: number): boolean {
  const third = turnsMicros.push(nowMicros) > 2 ? turnsMicros.shift() : undefined;
  return third !== undefined && nowMicros > 0 && nowMicros - third <= periodMicros;
}
